"""The rows of a validation, and the table that they make."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from lpgame._base.fractions import short_fraction
from lpgame._base.text import counted, shown_lower, shown_upper
from lpgame._views.tables import text_table

_HEADINGS = ("", "result", "case", "k", "paper", "LP lower", "LP upper", "attacker", "defender")


@dataclass(frozen=True)
class ValidationRow:
    """One result of the paper, tested on one case.

    The paper gives `lower` and `upper`, and the LP gives `lp_lower` and `lp_upper`. Against best responses
    the paper's attacker `earns` and its defender `concedes`. What does not apply is None.
    """

    result: str
    case: str
    traps: int
    lower: Fraction | None = None
    upper: Fraction | None = None
    lp_lower: float | None = None
    lp_upper: float | None = None
    earns: float | None = None
    concedes: float | None = None
    faults: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.faults


@dataclass(frozen=True, repr=False)
class ValidationReport:
    """What `validate` found. Printing it gives the table."""

    rows: tuple[ValidationRow, ...]
    seconds: float

    @property
    def failures(self) -> tuple[ValidationRow, ...]:
        return tuple(row for row in self.rows if not row.passed)

    @property
    def passed(self) -> bool:
        return not self.failures

    def __repr__(self) -> str:
        return f"ValidationReport({len(self.rows)} rows, {len(self.failures)} failed)"

    def __str__(self) -> str:
        table = text_table(_HEADINGS, map(_cells, self.rows))
        return "\n".join([table, "", *self._closing_lines()])

    def to_dict(self) -> dict[str, Any]:
        return {"passed": self.passed, "seconds": self.seconds, "rows": list(map(_record, self.rows))}

    def _closing_lines(self) -> Iterator[str]:
        yield "attacker, defender: the payoff of the paper's strategy against a best response"
        for row in self.failures:
            for fault in row.faults:
                yield f"FAILED {row.result} on {row.case}, k = {row.traps}: {fault}"
        passed = len(self.rows) - len(self.failures)
        yield f"{passed} of {counted(len(self.rows), 'check')} passed in {self.seconds:.1f} s"


def _record(row: ValidationRow) -> dict[str, Any]:
    bounds = {
        side: None if x is None else float(x) for side, x in (("lower", row.lower), ("upper", row.upper))
    }
    return {**asdict(row), **bounds, "passed": row.passed}


def _cells(row: ValidationRow) -> tuple[str, ...]:
    return (
        "ok" if row.passed else "FAILED",
        row.result,
        row.case,
        str(row.traps),
        _claim(row),
        "-" if row.lp_lower is None else shown_lower(row.lp_lower, 7),
        "-" if row.lp_upper is None else shown_upper(row.lp_upper, 7),
        *("-" if payoff is None else f"{payoff:.7g}" for payoff in (row.earns, row.concedes)),
    )


def _claim(row: ValidationRow) -> str:
    bound = row.upper if row.lower is None else row.lower
    if bound is None:
        return "-"
    relation = "=" if row.lower == row.upper else "<=" if row.lower is None else ">="
    return f"{relation:>2} {short_fraction(bound) or f'{float(bound):.7g}'}"
