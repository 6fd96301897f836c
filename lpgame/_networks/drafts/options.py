"""The user's choices of how to read a network."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from discretize.errors import InputError
from lpgame._networks.drafts.vocabulary import is_length, matching

MISSING_RULES = ("mean", "geometry", "drop")
OPPOSITE_RULES = ("auto", "merge", "keep", "mean")
PARSING_OPTIONS = ("delimiter", "encoding", "ends", "layer", "sheet")  # Each format takes only some.
_FORGIVEN = ("crs", "decimal", "delimiter", "ends")  # Version 0.1 accepted these where they had no effect.
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class InapplicableError(InputError):
    """An option has no meaning for this source, though it may for others."""

    def __init__(self, option: str, reason: str) -> None:
        super().__init__(f"--{option.replace('_', '-')} cannot apply: {reason}")
        self.option, self.reason = option, reason

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.option, self.reason)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keyword arguments of `read_network`, checked."""

    length: str | None = None
    unit_lengths: bool = False
    missing_length: float | str | None = None
    largest_component: bool = False
    opposite_arcs: str = "auto"
    ends: Sequence[str] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    crs: str | None = None
    crossings: bool = False
    snap: float | None = None
    format: str | None = None
    layer: str | None = None
    sheet: str | int | None = None
    nodes: Any = None
    node_names: str | None = None

    def __post_init__(self) -> None:
        for name in ("length", "delimiter", "encoding", "crs", "format", "layer", "node_names"):
            value = getattr(self, name)
            self._require(value is None or (isinstance(value, str) and value != ""), name, "text")
        for name in ("unit_lengths", "largest_component", "crossings"):
            self._require(isinstance(getattr(self, name), bool), name, "True or False")
        self._require(
            self.missing_length in (None, *MISSING_RULES) or _is_size(self.missing_length),
            "missing_length",
            "a number of at least 0, mean, geometry or drop",
        )
        self._require(self.opposite_arcs in OPPOSITE_RULES, "opposite_arcs", "auto, merge, keep or mean")
        self._require(
            self.sheet is None or (type(self.sheet) in (str, int) and bool(self.sheet)),
            "sheet",
            "a name, or a number from 1",
        )
        self._require(
            self.nodes is None
            or isinstance(self.nodes, str | bytes | os.PathLike)
            or hasattr(self.nodes, "iloc"),
            "nodes",
            "a file or a DataFrame",
        )
        self._require(self.decimal in (None, ".", ","), "decimal", "'.' or ','")
        self._require(self.snap is None or _is_size(self.snap), "snap", "a distance of at least 0")
        self._require(
            self.ends is None or _is_pair(self.ends), "ends", "two different columns, as in from,to"
        )
        self._require(
            self.separator is None or (len(self.separator) == 1 and self.separator not in '"\r\n'),
            "delimiter",
            "one character, tab or space",
        )
        if self.unit_lengths and (self.length is not None or self.missing_length is not None):
            raise InputError("--unit-lengths cannot be combined with --length or --missing-length")

    @property
    def separator(self) -> str | None:
        return _DELIMITER_NAMES.get(self.delimiter or "", self.delimiter)

    def is_length(self, name: str) -> bool:
        """Whether a column of this name may hold the lengths."""
        return is_length(name) or bool(self.length and matching(self.length, [name]))

    def refuse(self, names: Iterable[str], source: str, lenient: bool = False) -> tuple[str, ...]:
        """Raise if the user chose one of these options, which mean nothing for the source.

        For a `lenient` format, return a notice for each that older programs may pass to it.
        """
        notices = []
        for name in sorted(names):
            # The encoding may be meant for the table of nodes.
            if getattr(self, name) is not None and not (name == "encoding" and self.nodes is not None):
                error = InapplicableError(name, f"the source is {source}")
                if not (lenient and name in _FORGIVEN):
                    raise error
                notices.append(str(error))
        return tuple(notices)

    def refuse_line_options(self) -> None:
        """Raise if the user asked to join lines in a source whose arcs already name their nodes."""
        if self.crossings or self.snap:
            flag = "--crossings" if self.crossings else "--snap"
            raise InputError(f"{flag} joins drawn lines, as in GeoJSON, but these arcs name their nodes")

    def _require(self, holds: bool, name: str, expected: str) -> None:
        if not holds:
            raise InputError(
                f"--{name.replace('_', '-')} must be {expected}, not {getattr(self, name)!r:.80}"
            )


def _is_size(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf


def _is_pair(ends: object) -> bool:
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        return False
    return all(isinstance(end, str) and end for end in ends) and ends[0] != ends[1]
