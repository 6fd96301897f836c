"""Getting a file's content."""

import io
import os
import sys
from pathlib import Path
from typing import IO, Any

from discretize.errors import InputError
from lpgame._base.files import PathLike
from lpgame._networks.drafts import limits
from lpgame._networks.files.names import SHAPEFILE_PARTS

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


def network_bytes(path: PathLike) -> bytes:
    """All that a network's file holds. A shapefile comes as a zip of its parts, without dates."""
    data, own = file_bytes(path), Path(path)
    if own.suffix.lower() in SHAPEFILE_PARTS[1:] and (data[:1] < b"\t" or b"CS[" in data[:20]):
        raise InputError(f"{own.name} is only a part of a shapefile; give the .shp file")
    if path == "-" or not data.startswith(b"\x00\x00\x27\x0a"):
        return data
    import zipfile

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        stem = own.stem.lstrip(".").encode(errors="replace").decode()
        archive.writestr(zipfile.ZipInfo(f"{stem}.shp"), data)
        for suffix in SHAPEFILE_PARTS[1:]:
            if part := next(filter(Path.is_file, map(own.with_suffix, (suffix, suffix.upper()))), None):
                archive.writestr(zipfile.ZipInfo(stem + suffix), file_bytes(part))
                limits.check_size(packed.tell())
    return packed.getvalue()


def _stream_bytes(stream: IO[Any]) -> bytes:
    """All of a stream, which may be endless."""
    content = bytearray()
    while block := stream.read(_BLOCK):
        first = not content
        content += block.encode(errors="surrogateescape") if isinstance(block, str) else block
        if first and len(block) == _BLOCK and not any(content):
            raise InputError("the file is binary, and holds nothing but zeros")
        limits.check_size(len(content))
    return bytes(content)
