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
    """One result of the paper, tested on one case. A figure that does not apply is None.

    Attributes
    ----------
    result, case : str
        The names of the result and of the network or other case.
    traps : int
        The defender's number of traps.
    lower, upper : Fraction or None
        The paper's bounds.
    lp_lower, lp_upper : float or None
        The solver's, with no shortcut from theory.
    earns, concedes : float or None
        The payoffs of the paper's attacker and defender against best responses.
    faults : tuple of str
        Each disagreement, in words.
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
        """Whether the row has no fault."""
        return not self.faults


@dataclass(frozen=True, repr=False)
class ValidationReport:
    """What `validate` found. Printing it gives the table.

    Attributes
    ----------
    rows : tuple of ValidationRow
        One for each result on each case.
    seconds : float
        The wall time of the run.
    """

    rows: tuple[ValidationRow, ...]
    seconds: float

    @property
    def failures(self) -> tuple[ValidationRow, ...]:
        """The rows that have a fault."""
        return tuple(row for row in self.rows if not row.passed)

    @property
    def passed(self) -> bool:
        """Whether every row passed."""
        return not self.failures

    def __repr__(self) -> str:
        return f"ValidationReport({len(self.rows)} rows, {len(self.failures)} failed)"

    def __str__(self) -> str:
        table = text_table(_HEADINGS, map(_cells, self.rows))
        return "\n".join([table, "", *self._closing_lines()])

    def to_dict(self) -> dict[str, Any]:
        """The JSON value that `lpgame validate --json` prints.

        Returns
        -------
        dict
            Plain JSON.
        """
        return {"passed": self.passed, "seconds": self.seconds, "rows": list(map(_record, self.rows))}

    def _closing_lines(self) -> Iterator[str]:
        yield "attacker, defender: the payoff of the paper's strategy against a best response"
        for row in self.failures:
            for fault in row.faults:
                yield f"FAILED {row.result} on {row.case}, k = {row.traps}: {fault}"
        passed = len(self.rows) - len(self.failures)
        yield f"{passed} of {counted(len(self.rows), 'check')} passed in {self.seconds:.1f} s"


def _record(row: ValidationRow) -> dict[str, Any]:
    lower, upper = (None if bound is None else float(bound) for bound in (row.lower, row.upper))
    return {**asdict(row), "lower": lower, "upper": upper, "passed": row.passed}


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
