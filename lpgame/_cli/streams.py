"""Standard streams that may be full, closed or hung up."""

import errno
import io
import os
from typing import Any, TextIO


class GuardedStream:
    """Keeps a failure to write in `error` instead of raising it, so that files are still written."""

    def __init__(self, stream: TextIO | None) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        self._closed = stream is None
        self._stream = stream or io.StringIO()
        self.error: OSError | None = None

    def write(self, text: str) -> int:
        if self._closed:
            self.error = OSError(errno.EBADF, os.strerror(errno.EBADF))
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, method: Any, *arguments: str) -> None:
        if self.error is None:
            try:
                method(*arguments)
            except OSError as error:
                self.error = error
