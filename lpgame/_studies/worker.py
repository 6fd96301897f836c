"""The program of a worker process: it solves the jobs that its parent sends."""

from collections.abc import Callable
from dataclasses import replace

from discretize.errors import InputError
from lpgame._base.children import serve
from lpgame._base.machine import is_out_of_memory, out_of_memory_words
from lpgame._base.search_thread import search_is_running
from lpgame._studies.jobs import BAD_INPUT, FAILED, OUT_OF_MEMORY, Job, JobReport
from lpgame._studies.parameters import WORKERS
from lpgame._studies.warm import solve_warm


def _answer(job: Job, send: Callable[[object], None]) -> None:
    """Each message is the seconds that the next step may take (None for any), or (report, retiring)."""
    report = run_job(job, send)
    send((report, search_is_running() or report.status in (FAILED, OUT_OF_MEMORY)))


def run_job(job: Job, announce: Callable[[float | None], None]) -> JobReport:
    try:
        announce(WORKERS.read_seconds + job.size / WORKERS.read_bytes)
        network = job.network()
        writing = network.arc_count / WORKERS.written_arcs
        solution = solve_warm(
            network, job.settings, announce=lambda seconds: announce(seconds and seconds + writing)
        )
        return replace(JobReport.of(solution), text=solution.to_json() + "\n")
    except InputError as error:
        return JobReport(BAD_INPUT, message=str(error))
    except Exception as error:
        cause = out_of_memory_words() if is_out_of_memory(error) else f"{type(error).__name__}: {error}"
        return JobReport(FAILED, message=cause)


if __name__ == "__main__":
    serve(_answer)
