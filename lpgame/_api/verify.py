"""`verify`: have the checker prove a solution's bounds again."""

import json
import os
import time
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

from discretize.errors import InputError
from lpgame._api.solution import Solution
from lpgame._base.files import PathLike, read_json
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.settings import DEFAULT_TIME_LIMIT, checked_settings
from validation.checker.claims import check_solution
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline


@dataclass(frozen=True)
class BoundVerdict:
    """What became of one `claim`: its `verdict` is "proved", "refuted" or "too large" (to check in time)."""

    claim: float
    verdict: str
    reason: str


@dataclass(frozen=True)
class Verification:
    """The verdicts on a solution's two bounds, and the `faults`: figures in it that disagree with the rest.

    It is true, like `verified`, only if both bounds are proved and there is no fault.
    """

    name: str
    traps: int
    lower: BoundVerdict
    upper: BoundVerdict
    exact_lower: Fraction | None = None
    faults: tuple[str, ...] = ()
    seconds: float = field(default=0.0, compare=False)

    @property
    def verified(self) -> bool:
        return self.lower.verdict == self.upper.verdict == PROVED and not self.faults

    def __bool__(self) -> bool:
        return self.verified

    @property
    def status(self) -> str:
        """One of "verified", "failed" (something is wrong) and "undecided" (something is unchecked)."""
        if self.verified:
            return "verified"
        return "failed" if self.faults or REFUTED in (self.lower.verdict, self.upper.verdict) else "undecided"

    def to_dict(self) -> dict[str, Any]:
        exact_lower = None if self.exact_lower is None else str(self.exact_lower)
        return {
            "status": self.status,
            **asdict(self),
            "exact_lower": exact_lower,
            "faults": list(self.faults),
        }

    def __str__(self) -> str:
        lines = [f"{self.name}, {counted(self.traps, 'trap')}"]
        for side, bound in (("lower", self.lower), ("upper", self.upper)):
            verdict = "too large to check" if bound.verdict == TOO_LARGE else bound.verdict
            lines.append(f"{side} {bound.claim!r} {verdict}: {bound.reason}")
        lines += [f"fault: {fault}" for fault in self.faults]
        return "\n".join(map(printable, [*lines, self._conclusion()]))

    def _conclusion(self) -> str:
        if self.status == "failed":
            return "FAILED: the solution does not prove what it claims"
        if self.status == "undecided":
            return "UNDECIDED: nothing is refuted, but not everything is proved; a longer time limit may help"
        lower = self.exact_lower or shown_lower(self.lower.claim)
        return f"verified in {self.seconds:.1f} s: {lower} <= V <= {shown_upper(self.upper.claim)}"


def verify(
    solution: Solution | PathLike | dict[str, Any], *, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> Verification:
    """Prove both bounds from the solution's network and strategies alone, with none of the solver's code.

    Args:
        solution: A solution, the name of its file, or the file's JSON value.
        time_limit: Seconds, or None for no limit. A bound that is unchecked by then is "too large".

    Raises:
        InputError: The file is unreadable or is not a solution. A false claim is a result, not an error.
    """
    started = time.monotonic()
    deadline = Deadline(checked_settings(time_limit=time_limit).time_limit)
    record, source = solution, ""
    if isinstance(solution, str | os.PathLike):
        record, source = read_json(solution), f"{solution}: "
    elif isinstance(solution, Solution):
        record = json.loads(json.dumps(solution.to_dict()))
    try:
        report = check_solution(record, deadline)
    except InputError as error:
        raise InputError(f"{source}{error}") from None
    claims = report.claims
    return Verification(
        report.name,
        claims.traps,
        BoundVerdict(claims.lower, report.lower.verdict, report.lower.reason),
        BoundVerdict(claims.upper, report.upper.verdict, report.upper.reason),
        claims.exact_lower,
        report.faults,
        time.monotonic() - started,
    )
