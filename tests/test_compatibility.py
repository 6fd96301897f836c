"""What has been released keeps working. Add to `released/`, and never take from it."""

import dataclasses
import inspect
import json
from pathlib import Path

import pytest

import lpgame
from lpgame import _cli

RELEASED = Path(__file__).parent / "released"
ONE_TRAP = str(RELEASED / "format_1_one_trap.json")
SQUARE = "POLYGON((0 0,1 0,1 1,0 1,0 0))"

JSON_COMMANDS = {
    "solve": ["solve", "star:1,1,1", "--json"],
    "info": ["info", "figure4", "--json"],
    "verify": ["verify", ONE_TRAP, "--json"],
    "score a defender": ["score", "star:1,1,1", "--defender", "uniform", "--json"],
    "score an attacker": ["score", "star:1,1,1", "--attacker", "arc:0", "--attacker", "arc:1", "--json"],
    "converge": ["converge", "figure4", "--cells", "9,18,36", "--json"],
    "validate": ["validate", "--quick", "--json"],
    "euclidean": ["euclidean", SQUARE, "--json"],
    "sample": ["sample", str(RELEASED / "format_1_map.json"), "--format", "geojson", "--seed", "0"],
}
CSV_COMMANDS = {
    "sample": (["sample", ONE_TRAP, "--out", "out.csv"], "out.csv"),
    "converge": (["converge", "figure4", "--cells", "9,18", "--csv", "out.csv"], "out.csv"),
    "sweep": (["sweep", "line", "--out", "folder", "--workers", "1"], "folder/results.csv"),
}


def released(name):
    return json.loads((RELEASED / f"{name}.json").read_text())


def public_things():
    modules = (lpgame, lpgame.paper)
    return {f"{x.__name__}.{name}": getattr(x, name) for x in modules for name in x.__all__}


def public_attributes(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = [name for name in dir(kind) if not name.startswith("_") and not hasattr(Exception, name)]
    return sorted({*fields, *own})


def signatures():
    """Each public function, class and method, with the name, kind and default of each parameter."""
    callables = {}
    for name, thing in public_things().items():
        if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
            callables[name] = thing
        for attribute in public_attributes(thing) if inspect.isclass(thing) else []:
            member = getattr(thing, attribute, None)
            if inspect.isfunction(member) or inspect.ismethod(member):
                callables[f"{name}.{attribute}"] = member
    return {
        name: [
            [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
            for x in inspect.signature(thing).parameters.values()
        ]
        for name, thing in callables.items()
    }


def attributes():
    return {name: public_attributes(x) for name, x in public_things().items() if inspect.isclass(x)}


def flags():
    """Each command's flags, with the default, the number of values and the choices of each."""
    found = {}
    for command in _cli._COMMANDS:
        parser = _cli._parser(command)._subparsers._group_actions[0].choices[command]
        for flag, action in parser._option_string_actions.items():
            found[f"{command} {flag}"] = [repr(action.default), action.nargs, list(action.choices or [])]
    return found


def members(value, path=""):
    """The path of every member of a JSON value, but for the libraries under `versions`."""
    if isinstance(value, list):
        return {found for item in value for found in members(item, f"{path}[]")}
    if isinstance(value, dict) and not path.endswith("versions"):
        return {path} | {found for key, item in value.items() for found in members(item, f"{path}.{key}")}
    return {path}


def test_released_parameters_keep_their_places_kinds_and_defaults():
    current = signatures()
    for name, old in released("signatures").items():
        by_position = [x for x in old if x[1].startswith("POSITIONAL")]
        assert current[name][: len(by_position)] == by_position, name
        assert all(x in current[name] for x in old), name
        added = [x for x in current[name] if x not in old]
        assert all(default is not None or kind.startswith("VAR") for _, kind, default in added), name


def test_released_attributes_remain():
    current = attributes()
    for name, old in released("attributes").items():
        assert set(old) <= set(current[name]), name


def test_released_errors_keep_their_bases():
    assert issubclass(lpgame.InputError, ValueError)
    assert issubclass(lpgame.ContradictionError, RuntimeError)


def test_released_flags_keep_their_defaults_and_choices():
    current = flags()
    for name, (default, count, choices) in released("flags").items():
        assert current[name][:2] == [default, count], name
        assert set(choices) <= set(current[name][2]), name


@pytest.mark.parametrize("name", JSON_COMMANDS)
def test_released_json_members_remain(name, capsys):
    assert _cli.main(JSON_COMMANDS[name]) == 0
    assert set(released("json_members")[name]) <= members(json.loads(capsys.readouterr().out))


@pytest.mark.parametrize("name", CSV_COMMANDS)
def test_released_csv_columns_stay_in_place(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words, file = CSV_COMMANDS[name]
    assert _cli.main(words) == 0
    old = released("csv_headers")[name]
    assert Path(file).read_text(encoding="utf-8-sig").splitlines()[0].split(",")[: len(old)] == old


def test_released_exit_statuses_remain(tmp_path, monkeypatch):
    forged = tmp_path / "forged.json"
    record = released("format_1_one_trap")
    forged.write_text(json.dumps(record | {"lower": 0.3, "upper": 0.31, "exact_lower": None}))
    assert _cli.main(["solve", "figure4", "--cells", "9"]) == 0
    assert _cli.main(["verify", str(forged)]) == 1
    assert _cli.main(["solve", "no such network"]) == 2
    assert _cli.main(["solve", "line", "--no-such-flag"]) == 2
    assert _cli.main(["sweep", "star:0", "--out", str(tmp_path / "folder")]) == 2

    def press_ctrl_c(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(lpgame.Network, "require_connected", press_ctrl_c)
    assert _cli.main(["solve", "line"]) == 130


FILES = {
    "table": "from,to,length\na,b,2\nb,c,3\n",
    "GraphML": '<graphml><key id="l" for="edge" attr.name="length" attr.type="double"/><graph>'
    '<node id="a"/><node id="b"/><edge source="a" target="b"><data key="l">5</data></edge></graph></graphml>',
    "GML": "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 length 5 ] ]",
    "JSON": '[["a", "b", 2], ["b", "c", 3]]',
    "solution": (RELEASED / "format_1_one_trap.json").read_text(),
}


@pytest.mark.parametrize("kind", FILES)
def test_reading_options_that_were_accepted_to_no_effect_only_add_a_notice(kind, tmp_path):
    path = tmp_path / "network"
    path.write_text(FILES[kind])
    options = {"delimiter": ",", "decimal": ".", "ends": ("from", "to"), "crs": "EPSG:4326"}
    network = lpgame.read_network(path, **options)
    assert network.arcs == lpgame.read_network(path).arcs
    for name in ("crs",) if kind == "table" else ("crs", "delimiter", "ends"):
        assert any(notice.startswith(f"--{name} cannot apply") for notice in network.notices)


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.glob("format_*.json")))
def test_released_solutions_open_whole_and_verify(name):
    record = json.loads((RELEASED / name).read_text())
    again = lpgame.Solution.load(RELEASED / name).to_dict()
    assert record.pop("settings").items() <= again["settings"].items()
    assert record.items() <= again.items()
    assert lpgame.verify(RELEASED / name, time_limit=600).verified
