"""The docstrings of the public names are the reference: each is complete, and its examples run."""

import dataclasses
import doctest
import inspect
import random
import warnings

import pytest
from numpydoc.docscrape import NumpyDocString

import lpgame

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (lpgame, lpgame.paper)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
TAKEN_AS_IMPORTED = {"random": random} | {name: getattr(lpgame, name) for name in lpgame.__all__}

each_name = pytest.mark.parametrize("name", PUBLIC)


def described(entries):
    return {name.strip(" *\\") for entry in entries if entry.desc for name in entry.name.split(",")}


def omissions(thing):
    """What the docstring of a function or class lacks."""
    # A dataclass without a docstring is given its signature as one.
    if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}("):
        return ["a docstring"]
    with warnings.catch_warnings(action="error"):
        sections = NumpyDocString(inspect.getdoc(thing))
    explained = described(sections["Parameters"] + sections["Other Parameters"] + sections["Attributes"])
    if inspect.isclass(thing):
        fields = [x.name for x in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        names = [name for name in getattr(thing, "_fields", fields) if not name.startswith("_")]
        return [f"attribute {name}" for name in names if name not in explained]
    signature = inspect.signature(thing)
    missing = [f"parameter {name}" for name in signature.parameters if name not in explained]
    if signature.return_annotation not in (None, "None") and not (sections["Returns"] or sections["Yields"]):
        missing.append("what it returns")
    if not any(line.startswith(">>>") for line in sections["Examples"]):
        missing.append("an example")
    return missing


def failed_examples(thing):
    """Run the examples of a function, or of a class and its members."""
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    names = TAKEN_AS_IMPORTED if inspect.isclass(thing) else {}
    tests = doctest.DocTestFinder(verbose=False).find(thing, module=False, globs=names)
    return sum(runner.run(test).failed for test in tests)


@each_name
def test_the_docstring_is_complete(name):
    assert omissions(PUBLIC[name]) == []


@each_name
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert failed_examples(PUBLIC[name]) == 0


def test_omissions_and_wrong_examples_are_noticed():
    @dataclasses.dataclass
    class Bare:
        size: int

    @dataclasses.dataclass
    class Brief:
        """A size.

        >>> 1 + 1
        3
        """

        size: int

    def double(size: int) -> int:
        """Twice a size."""

    assert omissions(Bare) == ["a docstring"]
    assert omissions(Brief) == ["attribute size"]
    assert omissions(double) == ["parameter size", "what it returns", "an example"]
    assert failed_examples(Brief) == 1
