"""A sweep's folder: its rows, its solutions, and the lock that keeps a second sweep out.

A solution's file name holds its key, and the file is written atomically, so the solutions alone say what is
done. The index and `results.csv` are summaries that may lag behind them after a kill.
"""

import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from discretize import records
from discretize.errors import InputError
from lpgame._api.solution import Solution
from lpgame._base.files import PathLike, check_writable, read_json, write_atomically
from lpgame._base.text import shown_lower, shown_upper
from lpgame._base.version import __version__
from lpgame._studies.jobs import INTERRUPTED, OUT_OF_MEMORY, PENDING, JobReport
from lpgame._views.tables import csv_text

FORMAT = 1
INDEX, RESULTS, SOLUTIONS = OWN_NAMES = ("lpgame-sweep.json", "results.csv", "solutions")
_LOCK = ".lpgame-sweep.lock"
_COLUMNS = ("network", "traps", "lower", "upper", "gap", "status", "seconds", "cells", "solution", "message")
_FRACTION = re.compile(r"\d{1,1000}/[1-9]\d{0,999}", re.ASCII)
_SOLUTION_NAME = re.compile(rf"{SOLUTIONS}/[\w.-]+\.json", re.ASCII)
_WORK_PER_SUMMARY = 20


@dataclass(frozen=True)
class SweepRow:
    """One network of a sweep, with one number of traps. Without a solution, figures and `path` are None.

    Attributes
    ----------
    network : str
        The network's name or path, as it was given.
    traps : int
        The defender's number of traps.
    status : str
        The solution's; or "bad_input" or "failed"; or "pending" if the sweep stopped first.
    lower, upper : float or None
        Proven bounds on the value, on the scale of total length 1.
    seconds : float or None
        The time of the solve, compilation aside.
    cells : int or None
        The size of its grid.
    message : str
        Why there is no solution.
    path : pathlib.Path or None
        The solution's file.
    reused : bool
        Whether the sweep that returned the row found its solution in the folder.
    exact : Fraction or None
        The value of the game, where it is proven exactly.
    """

    network: str
    traps: int
    status: str
    lower: float | None = None
    upper: float | None = None
    seconds: float | None = field(default=None, compare=False)
    cells: int | None = None
    message: str = ""
    path: Path | None = None
    reused: bool = field(default=False, compare=False)
    exact: Fraction | None = None

    @property
    def gap(self) -> float | None:
        """The width of the interval, as `upper` / `lower` - 1."""
        return None if self.lower is None or self.upper is None else self.upper / self.lower - 1

    def load(self) -> Solution:
        """Read the row's file.

        Returns
        -------
        Solution
            The row's solution, with both strategies.

        Raises
        ------
        InputError
            The row has no solution, or its file now holds another.
        """
        if self.path is None:
            raise InputError(f"{self.network} has no solution: {self.message or self.status}")
        solution = Solution.load(self.path)
        held = solution.traps, solution.lower, solution.upper
        if self.lower is not None and held != (self.traps, self.lower, self.upper):
            raise InputError(f"{self.path} no longer holds the solution of this row; run the sweep again")
        return solution


def solution_name(name: str, traps: int, key: str) -> str:
    """Where in the folder a solution belongs. The key identifies it, and the rest is for people."""
    readable = re.sub(r"[^a-z0-9.]+", "-", name.lower())[:40].strip("-.") or "network"
    return f"{SOLUTIONS}/{readable}-k{traps}-{key[:24]}.json"


def completed(row: SweepRow, report: JobReport, path: Path) -> SweepRow:
    return replace(
        row,
        status=report.status,
        lower=report.lower,
        upper=report.upper,
        seconds=report.seconds,
        cells=report.cells,
        message=report.message,
        exact=report.exact,
        path=None if report.lower is None else path,
    )


def finished_solution(path: Path) -> Solution | None:
    """The solution at `path`, unless it is missing or damaged, or another try could do better."""
    try:
        solution = Solution.load(path)
    except InputError:
        return None
    return None if solution.status in (INTERRUPTED, OUT_OF_MEMORY) else solution


class Summaries:
    """Writes the index and `results.csv`. Row i has, or will have, its solution at `names[i]`."""

    def __init__(self, folder: Path, names: Sequence[str], asked: dict[str, Any]) -> None:
        self._folder = folder
        self._names = names
        self._head = {"format": FORMAT, "lpgame": __version__, **asked}
        self._due = 0.0

    @property
    def due(self) -> bool:
        """Long lists are written less often, or the cost would grow with the square of their length."""
        return time.monotonic() >= self._due

    def write(self, rows: Sequence[SweepRow]) -> None:
        started = time.monotonic()
        entries = [
            {column: name if column == "solution" else getattr(row, column) for column in _COLUMNS}
            | {"exact": None if row.exact is None else str(row.exact)}
            for row, name in zip(rows, self._names, strict=True)
        ]
        head = "".join(f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in self._head.items())
        lines = ",\n".join(f"    {json.dumps(entry)}" for entry in entries)
        write_atomically(self._folder / INDEX, f'{{\n{head}  "rows": [\n{lines}\n  ]\n}}\n')
        table = [
            list((entry if row.path else entry | {"solution": None}).values())
            for row, entry in zip(rows, entries, strict=True)
            if row.status != PENDING
        ]
        write_atomically(self._folder / RESULTS, csv_text((*_COLUMNS, "exact"), table))
        self._due = started + _WORK_PER_SUMMARY * (time.monotonic() - started)


def read_rows(out: PathLike) -> list[SweepRow]:
    folder = Path(out).absolute()
    if not (folder / INDEX).is_file():
        raise InputError(f"{out} is not a sweep's folder: it has no {INDEX}")
    index = read_json(folder / INDEX)
    try:
        _check_format(records.field(index, "format", int, "the index"))
        entries = records.field(index, "rows", list, "the index")
        return [_read_row(entry, f"row {number}", folder) for number, entry in enumerate(entries, 1)]
    except InputError as error:
        raise InputError(f"{Path(out, INDEX)}: {error}") from None


def _read_row(entry: Any, where: str, folder: Path) -> SweepRow:
    def member(key: str, kind: type, *default: Any) -> Any:
        return records.field(entry, key, kind, where, *default)

    if not _SOLUTION_NAME.fullmatch(member("solution", str)):
        raise InputError(f"the solution of {where} must be a JSON file in {SOLUTIONS}/")
    path = folder / entry["solution"]
    row = SweepRow(member("network", str), member("traps", int), member("status", str))
    solution = finished_solution(path) if row.status == PENDING else None
    key = path.stem.rpartition("-")[2]
    if (
        solution is not None
        and solution_name(solution.network.name, solution.traps, key) == entry["solution"]
    ):
        return completed(row, JobReport.of(solution), path)
    lower, upper = member("lower", float, None), member("upper", float, None)
    if (lower, upper) != (None, None) and not 0 < member("lower", float) <= member("upper", float):
        raise InputError(f"the bounds of {where} are not a positive interval")
    seconds, cells = member("seconds", float, None), member("cells", int, None)
    report = JobReport(row.status, lower, upper, seconds, cells, member("message", str, ""))
    exact = member("exact", str, None)
    if exact is not None and not _FRACTION.fullmatch(exact):
        raise InputError(f"'exact' of {where} must be a fraction such as 20/81")
    return completed(row, replace(report, exact=exact and Fraction(exact)), path)


def _check_format(found: int) -> None:
    if found != FORMAT:
        raise InputError(f"the sweep has format {found}, and this lpgame reads {FORMAT}")


def _check_usable(folder: Path) -> None:
    """Raise unless a sweep can be written there without overwriting anything but a sweep of our format."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"cannot write a sweep to {folder}: it is not a folder")
    # The index is written first, so this order holds even while another sweep is starting.
    taken = [
        name for name in (RESULTS, SOLUTIONS) if (folder / name).exists() or (folder / name).is_symlink()
    ]
    if not (folder / INDEX).exists():
        if taken:
            raise InputError(
                f"{folder} is not a sweep's folder, and already holds {taken[0]}; choose another"
            )
        return
    try:
        found = records.field(read_json(folder / INDEX), "format", int, "the index")
    except InputError:
        return  # A damaged index is written anew, from the solutions.
    try:
        _check_format(found)
    except InputError as error:
        raise InputError(f"{folder}: {error}") from None


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Hold the folder, which is made if need be. The system frees the lock if the process is killed."""
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        _check_usable(folder)
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"another sweep is writing to {folder}; wait for it, or choose another") from None
    except OSError as error:
        raise InputError(f"cannot write a sweep to {folder}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def prepare_solutions(path: Path) -> None:
    """Raise now if a solution could not be written to `path`."""
    try:
        path.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path.parent}: {error.strerror}") from None
    check_writable(path)


def save_solution(path: Path, report: JobReport, text: str) -> None:
    try:
        write_atomically(path, text)
    except InputError as error:
        assert report.lower is not None and report.upper is not None
        bounds = f"{shown_lower(report.lower)} <= V <= {shown_upper(report.upper)}"
        raise InputError(f"{error}; it had {bounds}, and the rows saved before it are kept") from None
