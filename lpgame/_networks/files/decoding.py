"""A file's bytes as text, whichever way it was saved."""

import codecs
import re
import unicodedata

from discretize.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
    b"PAR1\x15": "a Parquet table; read it with pandas, or save it as CSV",
    b"%PDF": "a PDF document, not a network",
    b"\x89PNG": "a picture, not a network",
    b"\xff\xd8\xff": "a picture, not a network",
}
_FENCE = re.compile(r"\s*```[\w-]*[ \t]*(?=\n)")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
# Bytes that are letters or everyday signs in Windows-1252, keyed as `surrogateescape` leaves them.
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252")
    for byte in (
        *b"\x80\x85\x8a\x8c\x8e\x91\x92\x93\x94\x96\x97\x9a\x9c\x9e\xa0\xa3\xa7\xa9\xaa\xab",
        *range(0xB0, 0x100),
    )
}
# Western words seldom have three accented letters in a row, and words of other scripts nearly always do.
_FOREIGN_RUN = re.compile(r"[\udc80-\udcff][^\x00-\x7f]{2}|[^\x00-\x7f][\udc80-\udcff][^\x00-\x7f]")
_HINT = "name the encoding, as in --encoding cp1251, gbk or cp932, or save the file as UTF-8"


def _check_not_binary(start: bytes) -> None:
    """Raise if a file that starts like this cannot be text."""
    for magic, kind in _BINARY.items():
        if start.startswith(magic):
            raise InputError(f"the file is {kind}")
    head = start[:4096]
    if _wide_encoding(head) is None and len(_CONTROL.findall(head)) > 4 + len(head) // 20:
        raise InputError("the file is binary, and in none of the formats that are read")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, with plain line ends and composed accents, and a notice if the encoding was assumed."""
    if encoding is None:
        _check_not_binary(data)
    chosen = _marked(data) or encoding or _wide_encoding(data[:4096]) or _declared(data)
    text, notices = (_strictly(data, chosen), []) if chosen else _unmarked(data)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
    text = text.rstrip("\x1a\0")
    if fence := _FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError("the file is empty, so the network has no arcs")
    if text.startswith("version https://git-lfs"):
        raise InputError("the file is a Git LFS pointer; fetch its content with 'git lfs pull'")
    return text, notices


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zero in every other byte."""
    marked = _marked(head)
    if marked not in (None, "utf-8"):
        return marked
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared(data: bytes) -> str | None:
    """An XML file's own encoding. Editors leave "utf-8" or "utf-16" in place when they save in another."""
    found = _DECLARED.match(data[:1000])
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def _strictly(data: bytes, encoding: str) -> str:
    try:
        if re.search("escape|idna|punycode|utf-7", codecs.lookup(encoding).name):
            raise LookupError  # Python has these codecs, but no file is saved in them.
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line} is not valid in the encoding {encoding}; {_HINT}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; {_HINT}") from None


def _unmarked(data: bytes) -> tuple[str, list[str]]:
    try:
        return data.decode(), []
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    escaped = data.decode(errors="surrogateescape")
    text = escaped.translate(_WESTERN)
    if _STRAY.search(text) or _FOREIGN_RUN.search(escaped):
        raise InputError(f"line {line} is not UTF-8, and the code page cannot be told; {_HINT}")
    return text, [f"line {line} is not UTF-8: assumed Windows-1252; if names look wrong, use --encoding"]
