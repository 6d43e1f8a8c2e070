"""Records what a release promises, and finds what a later one breaks.

`python -m tests.released.surface QUESTIONS > FILE` records the installed release's answers. A release's file never
changes afterwards.
"""

import dataclasses
import inspect
import json
import shlex
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import click

import carev_sat
from carev_sat.cli.main import cli

_PROTOCOLS = ("__bool__", "__contains__", "__str__", "_repr_html_", "_repr_mimebundle_")
# Keys whose values may change: text for people, timings, and the choice among equally good answers.
_TEXTS = ("reason", "explanation", "error", "evidence", "notes", "claim")
_FREE_VALUES = (*_TEXTS, "seconds", "a", "b", "image", "orphan", "examples")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": [each.name for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD],
        "defaults": {
            each.name: "required" if each.default is each.empty else repr(each.default)
            for each in parameters
            if not each.name.startswith("_")
        },
    }


def described(thing):
    if not inspect.isclass(thing):
        return signature(thing)
    if issubclass(thing, Exception):
        return {"bases": {base.__name__: True for base in thing.__mro__}}
    members = {}
    for name in dir(thing):
        if not name.startswith("_") or (name in _PROTOCOLS and getattr(thing, name) is not getattr(object, name, None)):
            member = getattr(thing, name)
            members[name] = signature(member) if callable(member) and not name.startswith("_") else "present"
    fields = {field.name: "present" for field in dataclasses.fields(thing) if not field.name.startswith("_")}
    return {"members": members | fields, "frozen": thing.__dataclass_params__.frozen, "new": signature(thing)}


def python_names():
    """With the classes that are reached only through a result."""
    cases = []
    carev_sat.crosscheck(2, 1, seed=0, max_n=3, on_case=cases.append)
    reached = (cases[0], cases[0].checks[0], carev_sat.verify(30, 5).tree.failure)
    exported = {name: described(getattr(carev_sat, name)) for name in carev_sat.__all__}
    return exported | {type(each).__name__: described(type(each)) for each in reached}


def command_options():
    commands = {}
    for name in cli.list_commands(None):
        commands[name] = {}
        for option in cli.get_command(None, name).params:
            facts = {"required": option.required, "values": option.nargs, "repeatable": option.multiple}
            facts["choices"] = dict.fromkeys(getattr(option.type, "choices", ()), True)
            if isinstance(option, click.Option):
                default = option.default if isinstance(option.default, str | int | float) else None
                facts |= {"flag": option.is_flag, "default": default or None}
            commands[name] |= dict.fromkeys(option.opts + option.secondary_opts, facts)
    return commands


def command_outcome(line, run):
    """`ARGUMENTS <<< INPUT` gives the exit status, and the JSON or the CSV header."""
    arguments, _, given = line.partition(" <<< ")
    command = shlex.split(arguments)
    done = run(*command, input=given)
    outcome = {"status": done.returncode}
    if "--json" in command:
        drawn = command[0] in ("generate", "crosscheck") and "--all" not in command
        objects = [_promised(json.loads(text), drawn) for text in done.stdout.splitlines()]
        outcome["json"] = sorted(objects, key=lambda each: each["rule"]) if "--all" in command else objects
    if "--csv" in command:
        outcome["columns"] = {name: place for place, name in enumerate(done.stdout.splitlines()[0].split(","))}
    return outcome


def _promised(value, drawn, key=None):
    """What is drawn at random keeps its keys, and other output its values too."""
    if isinstance(value, dict):
        return {name: _promised(item, drawn or key == "reasons", name) for name, item in value.items()}
    if key == "checks":
        return {check["engine"]: _promised(check, drawn) for check in value}
    return "any" if drawn or key in _FREE_VALUES else value


def reading(reader, text, options):
    if reader == "size":
        return {"n": carev_sat.verify(204, text).n}
    if reader == "row":
        return {"row": carev_sat.run(carev_sat.Rule.parse(0, **options), text, steps=0).rows[0]}
    if reader == "boundary":
        return {"boundary": carev_sat.verify(carev_sat.Rule.parse(0, **options), 2, boundary=text).boundary}
    read = carev_sat.Cells if reader == "cells" else getattr(carev_sat.Rule, reader)
    return read(text, **options).to_json()


def breaks(promised, found, path=""):
    """Where `found` lacks or changes something promised. It may add keys, and arguments that are optional."""
    if isinstance(promised, dict) and isinstance(found, dict):
        broken = [f"{path}/{key} is gone" for key in promised if key not in found]
        for key in found:
            if key in promised:
                broken += breaks(promised[key], found[key], f"{path}/{key}")
            elif found[key] == "required" or (isinstance(found[key], dict) and found[key].get("required") is True):
                broken.append(f"{path}/{key} is new and required")
        return broken
    if path.endswith("/json") and len(promised) == len(found):
        return breaks(dict(enumerate(promised)), dict(enumerate(found)), path + "/lines")
    kept = found[: len(promised)] if path.endswith("/positional") else found
    return [] if json.dumps(kept) == json.dumps(promised) else [f"{path} was {promised!r}, and is {found!r}"]


def load(version):
    return json.loads(Path(__file__).with_name(f"{version}.json").read_text(encoding="utf-8"))


def _record(questions):
    def run(*arguments, input):
        command = [sys.executable, "-m", "carev_sat", *arguments]
        return subprocess.run(command, input=input, capture_output=True, encoding="utf-8", cwd=folder)

    with tempfile.TemporaryDirectory() as folder:
        sections = {
            "names": python_names(),
            "options": command_options(),
            "commands": {line: command_outcome(line, run) for line in questions.COMMANDS},
            "readings": {json.dumps(each, ensure_ascii=False): reading(*each) for each in questions.READINGS},
        }
    bodies = (
        ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        for entries in sections.values()
    )
    print(
        "{\n" + ",\n".join(f' "{name}": {{\n{body}\n }}' for name, body in zip(sections, bodies, strict=True)) + "\n}"
    )


if __name__ == "__main__":
    _record(import_module(sys.argv[1]))
