"""One line of progress, shown only on a terminal."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lpgame._base.text import printable


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Give a function that rewrites the line on stderr, and clear the line afterwards."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            print(f"\r\x1b[K{printable(text)[:width]}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        show("")
