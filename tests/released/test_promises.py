"""A program written against a release keeps working. Each release's JSON file holds what it answered."""

import copy
import json
from functools import partial

import pytest

from tests.released import surface

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")

RELEASES = {version: surface.load(version) for version in ["0.1.0", "0.2.0", "0.3.0"]}


def each_in(section):
    entries = [(version, key) for version, release in RELEASES.items() for key in release[section]]
    return pytest.mark.parametrize(("version", "key"), entries, ids=lambda text: text[:50])


@pytest.mark.parametrize("version", RELEASES)
def test_names_arguments_and_fields(version):
    assert surface.breaks(RELEASES[version]["names"], surface.python_names()) == []


@pytest.mark.parametrize("version", RELEASES)
def test_options(version):
    assert surface.breaks(RELEASES[version]["options"], surface.command_options()) == []


@each_in("commands")
def test_exit_statuses_and_json(cli, version, key):
    run = partial(cli, status=(0, 1, 2, 3))
    assert surface.breaks(RELEASES[version]["commands"][key], surface.command_outcome(key, run)) == []


@each_in("readings")
def test_notations(version, key):
    assert surface.breaks(RELEASES[version]["readings"][key], surface.reading(*json.loads(key))) == []


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (lambda now: now["names"].pop("cnf"), True),
        (lambda now: now["names"]["verify"]["positional"].reverse(), True),
        (lambda now: now["names"]["verify"]["defaults"].update(witness="False"), True),
        (lambda now: now["names"]["verify"]["defaults"].update(new="required"), True),
        (lambda now: now["names"]["Verdict"]["members"].pop("tree"), True),
        (lambda now: now["options"]["verify"].pop("--explain"), True),
        (lambda now: now["options"]["verify"]["--engine"]["choices"].pop("pair"), True),
        (lambda now: now["commands"]["invert 210"].update(status=2), True),
        (lambda now: now["commands"]["census -n 5 --json"]["json"][0].pop("total"), True),
        (lambda now: now["commands"]["census -n 5 --json"]["json"][0].update(exact=1), True),
        (lambda now: now["readings"]['["parse", "0110", {}]'].update(width=3), True),
        (lambda now: now["names"]["verify"]["positional"].append("new"), False),
        (lambda now: now["names"]["verify"]["defaults"].update(new="None"), False),
        (lambda now: now["options"]["verify"].update({"--new": {"required": False}}), False),
        (lambda now: now["commands"]["census -n 5 --json"]["json"][0].update(new=1), False),
    ],
)
def test_breaks_are_seen_and_additions_pass(change, broken):
    now = copy.deepcopy(RELEASES["0.1.0"])
    change(now)
    assert bool(surface.breaks(RELEASES["0.1.0"], now)) is broken
