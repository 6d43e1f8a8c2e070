"""The methods behind each command that has several, in a folder with the command's name.

Those of `verify` and `spectrum` are the engines. `searches/` serves both `census` and `generate`.
"""
