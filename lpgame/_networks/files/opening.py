"""Getting a file's content."""

import os
import sys
from typing import IO, Any

from discretize.errors import InputError
from lpgame._base.files import PathLike
from lpgame._networks.drafts import limits
from lpgame._networks.files.decoding import check_not_binary

_BLOCK = 2**20


def file_bytes(path: PathLike) -> bytes:
    """The content of a file, or of standard input for "-"."""
    if path == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    try:
        if path == "-":
            return _stream_bytes(getattr(sys.stdin, "buffer", sys.stdin))
        limits.check_size(os.path.getsize(path))
        with open(path, "rb") as file:
            return file.read() if os.path.isfile(path) else _stream_bytes(file)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _stream_bytes(stream: IO[Any]) -> bytes:
    """All of a stream, which may be endless."""
    content = bytearray()
    while block := stream.read(_BLOCK):
        first = not content
        content += block.encode(errors="surrogateescape") if isinstance(block, str) else block
        if first:
            check_not_binary(bytes(content))
        limits.check_size(len(content))
    return bytes(content)
