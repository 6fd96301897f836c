"""Splitting a table's text into cells."""

import csv
import re
from collections.abc import Iterator

from discretize.errors import InputError

Row = tuple[int, list[str]]

_LONGEST_CELL = 2**26  # A line's geometry can pass the csv module's own limit.
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def read_rows(text: str, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
    """Each row that is not empty, with the number of its first line and its cells trimmed.

    `strict` refuses a stray quote, which would otherwise swallow the rows after it.
    """
    if csv.field_size_limit() < _LONGEST_CELL:
        csv.field_size_limit(_LONGEST_CELL)
    lines: Iterator[str] = (found[0] for found in _LINE.finditer(text.replace("\0", "")))
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    elif '" ' in text:
        padding = re.compile(rf'(?<=[^\s"{re.escape(delimiter)}]") ++(?={re.escape(delimiter)}|$)')
        lines = (padding.sub("", line) for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"line {line} has a quote that is not closed where its cell ends ({error})"
        ) from None


def is_comment(cells: list[str], width: int) -> bool:
    """Whether a row is a remark. "#1" may be a room, so in a full row it takes a space after #."""
    return cells[0].startswith("#") and (len(cells) < width or not cells[0][1:2].isalnum())
