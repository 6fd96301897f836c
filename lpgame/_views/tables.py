"""Tables for terminals and for spreadsheets, in which users' text stays text."""

import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence

from lpgame._base.text import printable

_NUMBER = re.compile(r"[+-]?(\d[\d,]*\.?\d*|\.\d+)([eE][+-]?\d+)?%?", re.ASCII)
_FORMULA_STARTS = ("=", "+", "-", "@")


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Aligned columns under a header, without a last newline.

    None is blank. A column that holds only numbers, formatted already or not, is aligned right.
    """
    body = [["" if cell is None else printable(cell) for cell in row] for row in rows]
    columns = []
    for title, *cells in zip(map(printable, header), *body, strict=True):
        width = max(map(display_width, [title, *cells]))
        right = all(cell in ("", "-") or _NUMBER.fullmatch(cell) for cell in cells)
        columns.append([_padded(cell, width, right) for cell in [title, *cells]])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV file's text. None is blank, and numbers keep every digit.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, and control characters are
    escaped.
    """
    return "".join(",".join(map(csv_cell, row)) + "\n" for row in [header, *rows])


def csv_cell(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, numbers.Real):
        return str(cell)
    text = printable(cell)
    # Normalising catches the full-width signs, which some spreadsheets also run.
    formula = unicodedata.normalize("NFKC", text).lstrip().startswith(_FORMULA_STARTS)
    if formula and not _NUMBER.fullmatch(text):
        text = "'" + text
    # The csv module would leave a semicolon unquoted, and in many countries that starts a new cell.
    return '"' + text.replace('"', '""') + '"' if any(char in text for char in ',;"') else text


def display_width(text: str) -> int:
    """The number of columns that the text takes in a terminal."""
    visible = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)


def _padded(text: str, width: int, right: bool) -> str:
    space = " " * (width - display_width(text))
    return space + text if right else text + space
