"""What has been released keeps working. Add to `released/`, and never take from it."""

import ast
import inspect
import json
from pathlib import Path

import pytest

import lpgame
from lpgame import _cli

RELEASED = Path(__file__).parent / "released"


def interface():
    """Each public name with its parameters, and each command with its flags."""
    found = {}
    for module in (lpgame, lpgame.paper):
        for name in module.__all__:
            thing = getattr(module, name)
            if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
                found[f"{module.__name__}.{name}"] = list(inspect.signature(thing).parameters)
    for command in _cli._COMMANDS:
        chosen = _cli._parser(command)._subparsers._group_actions[0].choices[command]
        found[f"lpgame {command}"] = sorted(chosen._option_string_actions)
    return found


def test_released_names_parameters_and_flags_remain_in_order():
    current = interface()
    for name, words in json.loads((RELEASED / "interface.json").read_text()).items():
        assert [word for word in current[name] if word in words] == words, name


@pytest.mark.parametrize("name", ["format_1_one_trap.json", "format_1_two_traps.json"])
def test_released_solutions_open_whole_and_verify(name):
    record = json.loads((RELEASED / name).read_text())
    solution = lpgame.Solution.load(RELEASED / name)
    assert record.items() <= solution.to_dict().items()
    assert lpgame.verify(RELEASED / name, time_limit=600).verified


@pytest.mark.parametrize(
    ("package", "barred"), [("discretize", {"lpgame", "validation"}), ("validation", {"lpgame"})]
)
def test_packages_import_only_downwards(package, barred):
    for path in (RELEASED.parent.parent / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module or ""] if isinstance(node, ast.ImportFrom) else []
            assert not barred & {name.split(".")[0] for name in names}, path
