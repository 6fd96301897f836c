"""How long studies wait, and how often they look."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WorkerParameters:
    """What a worker process is allowed before it is taken to hang."""

    start_seconds: float = 120.0
    """To start, and take up a job."""
    read_seconds: float = 60.0
    """To read a network, with a second more for every `read_bytes`."""
    read_bytes: int = 100_000
    written_arcs: int = 2_000
    """A solve gets a second more for this many arcs, to write its solution."""
    compile_seconds: float = 600.0
    """To finish compiling, once a solve has run out of time."""
    grace_seconds: float = 20.0
    """On top of each step."""
    poll_seconds: float = 0.1
    """Between looks at the workers."""


@dataclass(frozen=True)
class ClusterParameters:
    """How a sweep treats a Dask cluster."""

    connect_seconds: float = 10.0
    """To reach the scheduler, or fetch a result."""
    no_workers_seconds: float = 300.0
    """Before a cluster without workers is given up."""
    idle_seconds: float = 10.0
    """Before a Dask worker's child process is ended for want of jobs."""
    census_seconds: float = 1.0
    """Between counts of the cluster's threads."""
    least_in_flight: int = 32
    """Jobs submitted however few the threads, so that an adaptive cluster grows."""


WORKERS, CLUSTER = WorkerParameters(), ClusterParameters()
