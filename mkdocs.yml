site_name: carev-sat
site_description: Reversibility of cellular automata, with evidence
strict: true
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_bases: false
            docstring_section_style: list
            show_root_toc_entry: false
nav:
  - index.md
  - tasks.md
  - Writing a rule: [notation.md, steps.md, code.md, grids.md, files.md]
  - Using it: [commands.md, certificates.md, census.md, api.md, reference.md, limits.md]
  - Background: [engines.md, paper.md, benchmarks.md, architecture.md, bibliography.md]
