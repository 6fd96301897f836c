"""The options that say how to read a network, shared by every command that takes one."""

import argparse
from fractions import Fraction
from typing import Any

_OPTIONS: dict[str, dict[str, Any]] = {
    "format": {"metavar": "NAME", "help": "the format, where the content is ambiguous: matrix, edges, ..."},
    "layer": {"metavar": "NAME", "help": "the layer of a GeoPackage, or the file in an archive"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook, by name or number"},
    "nodes": {"metavar": "FILE", "help": "a second table with the nodes' coordinates or names"},
    "node_names": {"metavar": "NAME", "help": "the attribute that names the nodes; id keeps their ids"},
    "length": {
        "metavar": "NAME",
        "help": "the column or attribute with the lengths; geometry measures the arcs",
    },
    "unit_lengths": {"action": "store_true", "help": "give every arc length 1"},
    "missing_length": {
        "metavar": "RULE",
        "help": "for arcs with no length: a number, mean, geometry or drop",
    },
    "largest_component": {"action": "store_true", "help": "keep the longest component and drop the others"},
    "opposite_arcs": {
        "choices": ("auto", "merge", "keep", "mean"),
        "help": "whether equal arcs a-b and b-a are one two-way arc (default auto: go by the file;"
        " mean: merge unequal ones too)",
    },
    "ends": {"metavar": "FROM,TO", "help": "the two columns with each arc's nodes, by name or number"},
    "delimiter": {"metavar": "CHAR", "help": "the character between columns, or tab or space"},
    "decimal": {"metavar": "MARK", "help": "the decimal mark: . or ,"},
    "encoding": {"metavar": "NAME", "help": "the file's encoding, such as cp1251"},
    "crs": {"metavar": "SYSTEM", "help": "the system of the coordinates, such as EPSG:4326, or plane"},
    "crossings": {"action": "store_true", "help": "join lines wherever they cross or touch"},
    "snap": {
        "type": float,
        "metavar": "DISTANCE",
        "help": "join line ends to anything this near (metres for longitude and latitude)",
    },
}


def add_network_options(parser: argparse.ArgumentParser) -> None:
    """Add the reading options to a command."""
    group = parser.add_argument_group("reading the network")
    for name, details in _OPTIONS.items():
        group.add_argument(f"--{name.replace('_', '-')}", default=None, **details)


def network_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `read_network` that the user chose, as plain JSON values."""
    chosen = {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}
    if "ends" in chosen:
        chosen["ends"] = [end.strip() for end in chosen["ends"].split(",")]
    if "missing_length" in chosen:
        chosen["missing_length"] = _number_or_word(chosen["missing_length"])
    return chosen


def _number_or_word(text: str) -> float | str:
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        return text
