"""The result of a solve, and its file."""

import json
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from discretize import records
from discretize.attacks import Attacker
from discretize.errors import InputError
from discretize.network import Network
from discretize.placements import Defender
from discretize.validity import check_attacker, check_defender
from lpgame._base.files import PathLike, read_json, write_atomically
from lpgame._result.settings import Settings
from validation.known import Check

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1


@dataclass(frozen=True)
class Estimate:
    """A defender that seems better than the proven one. `value` is the best attack found, and no bound."""

    value: float
    defender: Defender


@dataclass(frozen=True, repr=False)
class Solution:
    """An interval that holds the value of the continuous game, with the strategies that prove it.

    `attacker` earns at least `lower` against any placement, and `defender` concedes at most `upper` to any
    attack, both on the scale of total length 1. `status` says why the search ended. `exact_lower` is the
    attacker's guarantee where that is exactly a simple fraction.
    """

    network: Network
    traps: int
    lower: float
    upper: float
    status: str
    attacker: Attacker
    defender: Defender
    settings: Settings
    lower_argument: str = ""
    upper_argument: str = ""
    exact_lower: Fraction | None = None
    estimate: Estimate | None = None
    checks: tuple[Check, ...] = ()
    cells: int = 0
    notices: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict, compare=False)
    seconds: float = field(default=0.0, compare=False)

    @property
    def gap(self) -> float:
        return self.upper / self.lower - 1

    @property
    def total_length(self) -> float:
        return self.network.total_length

    def __repr__(self) -> str:
        bounds = f"lower={self.lower!r}, upper={self.upper!r}"
        return f"Solution({self.network.name!r}, traps={self.traps}, {bounds}, status={self.status!r})"

    def __str__(self) -> str:
        from lpgame._views.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from lpgame._views.notebook import solution_html

        return solution_html(self)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw both strategies, and write the picture if given a PNG, SVG or PDF file name."""
        from lpgame._api.picture import plot

        return plot(self, path)

    def save(self, path: PathLike) -> None:
        """Write the solution as JSON, atomically."""
        write_atomically(path, self.to_json() + "\n")

    @classmethod
    def load(cls, path: PathLike) -> "Solution":
        """Read a saved solution. Its strategies are checked to be legal; `verify` checks its bounds."""
        record = read_json(path)
        try:
            return cls.from_dict(record)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def to_json(self) -> str:
        """The solution file's text, with a line for each member."""
        members = (
            f"  {json.dumps(key)}: {json.dumps(x, allow_nan=False)}" for key, x in self.to_dict().items()
        )
        return "{\n" + ",\n".join(members) + "\n}"

    def to_dict(self) -> dict[str, Any]:
        estimate = self.estimate and {
            "proven": False,
            "value": self.estimate.value,
            "defender": records.defender_record(self.estimate.defender),
        }
        return {
            "format": FORMAT,
            "traps": self.traps,
            "total_length": self.total_length,
            "lower": self.lower,
            "upper": self.upper,
            "gap": self.gap,
            "status": self.status,
            "exact_lower": None if self.exact_lower is None else str(self.exact_lower),
            "lower_argument": self.lower_argument,
            "upper_argument": self.upper_argument,
            "cells": self.cells,
            "seconds": self.seconds,
            "notices": list(self.notices),
            "checks": [asdict(check) for check in self.checks],
            "settings": asdict(self.settings),
            "versions": dict(self.versions),
            "network": records.network_record(self.network),
            "attacker": records.attacker_record(self.attacker),
            "defender": records.defender_record(self.defender),
            "estimate": estimate,
        }

    @classmethod
    def from_dict(cls, record: Any) -> "Solution":
        def member(key: str, kind: Any, *default: Any) -> Any:
            return records.field(record, key, kind, "the solution", *default)

        if member("format", int) != FORMAT:
            raise InputError(f"the solution has format {record['format']}, and this lpgame reads {FORMAT}")
        solution = cls(
            network=records.read_network_record(member("network", dict)),
            traps=member("traps", int),
            lower=member("lower", float),
            upper=member("upper", float),
            status=member("status", str),
            attacker=records.read_attacker_record(member("attacker", list)),
            defender=records.read_defender_record(member("defender", list)),
            settings=_read_settings(member("settings", dict)),
            lower_argument=member("lower_argument", str, ""),
            upper_argument=member("upper_argument", str, ""),
            exact_lower=_read_fraction(member("exact_lower", str, None)),
            estimate=_read_estimate(member("estimate", dict, None)),
            checks=tuple(map(_read_check, member("checks", list, ()))),
            cells=member("cells", int, 0),
            notices=tuple(records.checked(text, str, "a notice") for text in member("notices", list, ())),
            versions=member("versions", dict, {}),
            seconds=member("seconds", float, 0.0),
        )
        solution._check_legal()
        return solution

    def _check_legal(self) -> None:
        if not 0 < self.lower <= self.upper:
            raise InputError(f"lower {self.lower} and upper {self.upper} are not a positive interval")
        check_attacker(self.network, self.attacker)
        for defender in [self.defender, *([self.estimate.defender] if self.estimate else [])]:
            check_defender(self.network, defender)
            if defender.traps != self.traps:
                raise InputError(f"the defender sets {defender.traps} traps, but 'traps' is {self.traps}")


def _read_settings(record: Any) -> Settings:
    where = "the settings"
    return Settings(
        records.field(record, "traps", int, where),
        records.field(record, "gap", float, where),
        records.field(record, "time_limit", float, where, None),
        records.field(record, "cells", int, where, None),
        records.field(record, "method", str, where),
        records.field(record, "seed", int, where),
        records.field(record, "solver", str, where, None),
    )


def _read_check(record: Any) -> Check:
    return Check(
        records.field(record, "name", str, "a check"),
        records.field(record, "lower", float, "a check", None),
        records.field(record, "upper", float, "a check", None),
        records.field(record, "passed", bool, "a check"),
    )


def _read_estimate(record: Any) -> Estimate | None:
    if record is None:
        return None
    defender = records.read_defender_record(records.field(record, "defender", list, "the estimate"))
    return Estimate(records.field(record, "value", float, "the estimate"), defender)


def _read_fraction(text: str | None) -> Fraction | None:
    if text is None:
        return None
    try:
        return Fraction(*map(int, text.split("/")))
    except (ValueError, TypeError, ZeroDivisionError):
        raise InputError(f"'exact_lower' must be a fraction such as 20/81, not {text!r:.40}") from None
