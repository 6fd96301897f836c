"""`sweep`: solve many networks in parallel, into a folder from which a later run carries on."""

import json
import os
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from discretize.errors import InputError
from lpgame._base.files import PathLike
from lpgame._base.machine import usable_cores
from lpgame._networks.reading import check_options
from lpgame._result.settings import DEFAULT_TIME_LIMIT, Settings, checked_settings, whole_number
from lpgame._studies import folder
from lpgame._studies.cluster import ClusterPool
from lpgame._studies.folder import SweepRow
from lpgame._studies.jobs import BAD_INPUT, PENDING, JobReport, Pool
from lpgame._studies.parameters import WORKERS
from lpgame._studies.processes import LocalPool
from lpgame._studies.ranges import MOST_ROWS
from lpgame._studies.sources import Source, find_sources

__all__ = ["SweepRow", "load_sweep", "sweep"]

_MOST_WORKERS = 1024


def sweep(
    networks: Any,
    traps: int | Iterable[int] = 1,
    *,
    out: PathLike,
    gap: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cells: int | None = None,
    method: str = "auto",
    seed: int = 0,
    solver: str | None = None,
    exact: bool = False,
    threads: int | None = 1,
    read_options: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[SweepRow, int, int], None] | None = None,
) -> list[SweepRow]:
    """Solve each network for each number of traps, in parallel, into a folder that a later run carries on.

    A solution that `out` already holds for the same content, reading options and settings is reused. A bad
    file, a crash or a hang gives a row without bounds, which the next run tries again. Ctrl-C keeps what is
    finished and raises `KeyboardInterrupt`.

    Parameters
    ----------
    networks : object or list
        One or a list of: anything that `read_network` takes, a folder, a built-in over ranges
        (``"star:1,1,1..3..0.5"``) or a random family (``"random-tree:12,1..1000"``).
    traps : int or iterable of int, default 1
        One number of traps or several.
    out : str or path-like
        The folder for the solutions and ``results.csv``.
    gap, time_limit, cells, method, seed, solver, exact
        As in `solve`, for each row.
    threads : int or None, default 1
        The most threads for each row. A solution is reused whatever number it was found with.
    read_options : mapping, optional
        Keyword arguments of `read_network`.
    workers : int, optional
        The number of local processes. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to solve on its cluster instead.
    progress : callable, optional
        Called with each finished row, the number finished and the number in all.

    Returns
    -------
    list of SweepRow
        In the order of `networks`, and then of `traps`.

    Raises
    ------
    InputError
        An option or the folder is unusable, or the scheduler cannot be reached.

    Examples
    --------
    >>> import lpgame, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     rows = lpgame.sweep("line", traps=[1, 2], out=folder, workers=1)
    >>> [(row.traps, round(row.upper, 6)) for row in rows]
    [(1, 0.25), (2, 0.125)]
    """
    counts = traps if isinstance(traps, Iterable) and not isinstance(traps, str) else [traps]
    checked = (
        checked_settings(k, gap, time_limit, cells, method, seed, solver, exact, threads) for k in counts
    )
    settings = list(dict.fromkeys(checked))
    if not settings:
        raise InputError("give at least one number of traps")
    open_pool = _pool_opener(workers, scheduler)
    options = _plain(read_options or {})
    sources = find_sources(networks, options, MOST_ROWS // len(settings))
    asked = {"settings": list(map(asdict, settings)), "read_options": options}
    plan = _SweepPlan(Path(out).absolute(), sources, settings, asked, progress)
    with closing(open_pool()) as pool, folder.claimed(Path(out)):
        plan.carry_out(pool)
    return plan.rows


def load_sweep(out: PathLike) -> list[SweepRow]:
    """The rows of the latest sweep into a folder, which may have been stopped or may still be running.

    Parameters
    ----------
    out : str or path-like
        A folder that this or any earlier release wrote.

    Returns
    -------
    list of SweepRow
        Rows that are not finished have the status "pending".

    Raises
    ------
    InputError
        The folder is not a sweep's, or its index is damaged.

    Examples
    --------
    >>> import lpgame, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     rows = lpgame.sweep("circle", out=folder, workers=1)
    ...     lpgame.load_sweep(folder) == rows
    True
    """
    return folder.read_rows(out)


def _pool_opener(workers: int | None, scheduler: str | None) -> Callable[[], Pool]:
    if scheduler is None:
        size = usable_cores() if workers is None else workers
        size = whole_number(size, "the number of workers", 1, _MOST_WORKERS)
        return lambda: LocalPool(size)
    if workers is not None:
        raise InputError("give either a number of local workers or a scheduler, not both")
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"the scheduler must be an address such as tcp://HOST:8786, not {scheduler!r}")
    return lambda: ClusterPool(scheduler)


def _plain(read_options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are not at their defaults, as JSON values, so that equal options have equal keys."""
    chosen = {name: value for name, value in read_options.items() if value is not None and value is not False}
    check_options(**chosen)
    try:
        return dict(json.loads(json.dumps(chosen, allow_nan=False, default=os.fspath)))
    except (TypeError, ValueError):
        raise InputError(f"the reading options must be text, numbers or true, not {chosen!r}") from None


@dataclass
class _Task:
    """One solve, and the rows that it fills: the same file may be given under several paths."""

    source: Source
    settings: Settings
    rows: list[int] = field(default_factory=list)


class _SweepPlan:
    """The rows of a sweep, and the tasks that fill them, each known by the name of its solution's file."""

    def __init__(
        self,
        out: Path,
        sources: list[Source],
        settings: list[Settings],
        asked: dict[str, Any],
        progress: Callable[[SweepRow, int, int], None] | None,
    ) -> None:
        self.rows: list[SweepRow] = []
        self._out = out
        self._progress = progress
        self._done = self._summarised = 0
        self._tasks: dict[str, _Task] = {}
        names = []
        for source in sources:
            for chosen in settings:
                names.append(folder.solution_name(source.name, chosen.traps, source.key(chosen)))
                self._tasks.setdefault(names[-1], _Task(source, chosen)).rows.append(len(self.rows))
                self.rows.append(SweepRow(source.label, chosen.traps, PENDING))
        self._summaries = folder.Summaries(out, names, asked)

    def carry_out(self, pool: Pool) -> None:
        waiting = deque(name for name in self._tasks if not self._reuse(name))
        self._summarise()
        if waiting:
            folder.prepare_solutions(self._out / waiting[0])
        try:
            while self._done < len(self.rows):
                while waiting and pool.has_room:
                    self._start(waiting.popleft(), pool)
                for name, report in pool.finished(WORKERS.poll_seconds if self._done < len(self.rows) else 0):
                    self._finish(name, report)
                if self._done > self._summarised and self._summaries.due:
                    self._summarise()
        except BaseException:
            # The solutions say what is done, so a disk too full for the summaries must not hide the cause.
            with suppress(InputError):
                self._summarise()
            raise
        self._summarise()

    def _reuse(self, name: str) -> bool:
        solution = folder.finished_solution(self._out / name)
        task = self._tasks[name]
        if solution is None or not task.source.is_solved_by(solution, task.settings):
            return False
        self._finish(name, JobReport.of(solution), reused=True)
        return True

    def _start(self, name: str, pool: Pool) -> None:
        task = self._tasks[name]
        try:
            if task.source.problem is not None:
                raise InputError(task.source.problem)
            job = task.source.job(task.settings)
        except InputError as error:
            self._finish(name, JobReport(BAD_INPUT, message=str(error)))
        else:
            pool.submit(name, job)

    def _finish(self, name: str, report: JobReport, reused: bool = False) -> None:
        if report.text is not None:
            folder.save_solution(self._out / name, report, report.text)
        for index in self._tasks[name].rows:
            row = folder.completed(self.rows[index], report, self._out / name)
            self.rows[index] = replace(row, reused=reused)
            self._done += 1
            if self._progress is not None:
                self._progress(self.rows[index], self._done, len(self.rows))

    def _summarise(self) -> None:
        self._summaries.write(self.rows)
        self._summarised = self._done
