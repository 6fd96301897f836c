"""Getting a file's content, and telling its format from that content alone."""

import json
import os
import re
import sys
from typing import IO, Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._base.files import PathLike
from lpgame._networks import limits
from lpgame._networks.draft import Draft
from lpgame._networks.formats.decoding import check_not_binary, decode
from lpgame._networks.formats.objects import draft_of_object
from lpgame._networks.options import Options

_BLOCK = 2**20
_FENCE = re.compile(r"\s*```[\w-]*[ \t]*(?=\n)")
_XML = re.compile(r"\s*<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*/?>\s*(?:<|$)))")
_JSON = re.compile(r"""(?:\s|\x1e|//.*+|/\*.*+)*+(?:\{\s*(?:["'}/]|\w+\s*:|$)|\[\s*(?:[\[\]{"]|$))""")
_GML = re.compile(
    r"""(?:\s++|\#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\w.+-]++))*+graph\s*\[""", re.IGNORECASE
)
_OTHER = re.compile(
    r"\s*(?:(?:strict\s+)?(?:di)?graph\b[^\n,;]{0,80}\{|\*vertices\b|%%MatrixMarket)", re.IGNORECASE
)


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


def draft_of_file(data: bytes, options: Options) -> Draft | Network:
    limits.check_size(len(data))
    text, notices = decode(data, options.encoding)
    if fence := _FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    read = _parsed(text, options)
    if isinstance(read, Draft):
        read.notices[:0] = notices
    return read


def _parsed(text: str, options: Options) -> Draft | Network:
    if not text or text.isspace():
        raise InputError("the file is empty, so the network has no arcs")
    if text.startswith("version https://git-lfs"):
        raise InputError("the file is a Git LFS pointer; fetch its content with 'git lfs pull'")
    if _XML.match(text):
        from lpgame._networks.formats.graphml import read_graphml

        return read_graphml(text, options)
    if _JSON.match(text):
        return draft_of_object(_json_value(text), options)
    if _GML.match(text):
        from lpgame._networks.formats.gml import read_gml

        return read_gml(text, options)
    if _OTHER.match(text):
        raise InputError("DOT, Pajek and Matrix Market files are not read; convert it to GraphML or CSV")
    from lpgame._networks.formats.tables import read_table

    return read_table(text, options)


def _json_value(text: str) -> Any:
    """The JSON value, or the list of them in a file with one on each line."""
    decoder, gap = json.JSONDecoder(), re.compile(r"[\s\x1e]*")
    values: list[Any] = []
    end = 0
    try:
        while (found := gap.match(text, end)) and found.end() < len(text):
            value, end = decoder.raw_decode(text, found.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is malformed or cut short at line {error.lineno}, column {error.colno}: {error.msg}"
            + (" (JSON allows no comments)" if text.startswith(("//", "/*"), error.pos) else "")
            + (" (JSON allows no trailing comma)" if text[: error.pos].rstrip().endswith(",") else "")
            * text.startswith(("]", "}"), error.pos)
        ) from None
    except ValueError:
        raise InputError("the JSON holds a whole number with thousands of digits") from None
    return values[0] if len(values) == 1 else values
