"""What a worker is asked, and what it answers. A job is self-contained, so workers need no shared disk."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

from discretize.network import Network
from lpgame._api.solution import Solution
from lpgame._networks.builtins import builtin
from lpgame._networks.reading import read_bytes, read_network
from lpgame._result.settings import Settings

BAD_INPUT, FAILED, PENDING, INTERRUPTED = "bad_input", "failed", "pending", "interrupted"
OUT_OF_MEMORY = "out_of_memory"


@dataclass(frozen=True)
class Job:
    """`content` is a built-in's name, a network, or the bytes of the file called `name`."""

    content: str | Network | bytes
    name: str
    read_options: dict[str, Any]
    settings: Settings

    @property
    def size(self) -> int:
        """Roughly the bytes of input, to judge how long reading it may take."""
        return 100 * self.content.arc_count if isinstance(self.content, Network) else len(self.content)

    def network(self) -> Network:
        if isinstance(self.content, bytes):
            return read_bytes(self.content, self.name, **self.read_options)
        if isinstance(self.content, Network):
            return self.content
        return read_network(builtin(self.content), **self.read_options)


@dataclass(frozen=True)
class JobReport:
    """The figures of a row, with the text of the solution's file; or the reason that there is none."""

    status: str
    lower: float | None = None
    upper: float | None = None
    seconds: float | None = None
    cells: int | None = None
    message: str = ""
    text: str | None = None
    exact: Fraction | None = None

    @classmethod
    def of(cls, solution: Solution) -> "JobReport":
        exact = None if solution.exact is None else solution.exact.value
        return cls(
            solution.status, solution.lower, solution.upper, solution.seconds, solution.cells, exact=exact
        )


class Pool(Protocol):
    """Somewhere to run jobs. Every job that is submitted gets a report, whatever befalls its worker."""

    @property
    def has_room(self) -> bool: ...

    def submit(self, key: str, job: Job) -> None: ...

    def finished(self, timeout: float) -> Iterator[tuple[str, JobReport]]:
        """The reports that are ready, after waiting up to `timeout` seconds for the first."""

    def close(self) -> None:
        """Stop whatever still runs."""
