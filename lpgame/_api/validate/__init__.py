"""`validate`: the LP, with no shortcut from theory, against every result of the paper."""

import functools
import time
from collections.abc import Callable, Iterator

from lpgame._api.validate import cases, formulas
from lpgame._api.validate.comparing import Case, compare, solved_case
from lpgame._api.validate.report import ValidationReport, ValidationRow
from validation.known import known_results

__all__ = ["ValidationReport", "ValidationRow", "validate"]


def validate(
    *, quick: bool = False, progress: Callable[[ValidationRow], None] | None = None
) -> ValidationReport:
    """Test the solver and the paper against each other.

    The LP's interval must be narrow and agree with the result, and each of the paper's strategies must score
    exactly its bound against a best response.

    Parameters
    ----------
    quick : bool, default False
        Test each result on one case instead of a range.
    progress : callable, optional
        Called with each `ValidationRow` as it is finished.

    Returns
    -------
    ValidationReport
        A row for each result on each case. A mismatch makes its `passed` false, and raises nothing.

    Examples
    --------
    >>> import lpgame
    >>> lpgame.validate(quick=True).passed
    True
    """
    started = time.monotonic()
    rows = []
    for row in _rows(1 if quick else None):
        rows.append(row)
        if progress is not None:
            progress(row)
    return ValidationReport(tuple(rows), time.monotonic() - started)


def _rows(most: int | None) -> Iterator[ValidationRow]:
    @functools.cache
    def solved(name: str, traps: int) -> Case:
        return solved_case(cases.network_named(name), traps)

    for traps, parts in cases.EUCLIDEAN_CASES[:most]:
        yield formulas.euclidean_row(traps, parts)
    for result, networks in cases.NETWORK_CASES.items():
        for name, traps in networks[:most]:
            yield _result_row(solved(name, traps), result)
    for name in cases.CENTROID_CASES[:most]:
        case = solved(name, 1)
        yield formulas.centroid_row(case.network)
        yield formulas.box_game_row(case.network)
        yield from formulas.family_rows(case)
    yield formulas.ratio_row()


def _result_row(case: Case, name: str) -> ValidationRow:
    for result in known_results(case.network, case.traps):
        if result.name == name:
            return compare(case, result)
    return ValidationRow(name, case.network.name, case.traps, faults=("the result was not found to apply",))
