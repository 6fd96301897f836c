"""Finding a table's delimiter, its header and the columns that hold the nodes."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from discretize.errors import InputError
from lpgame._base.text import counted
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import GEOMETRY
from lpgame._networks.drafts.numbers import is_number
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import end_columns, key, listed, matching
from lpgame._networks.formats.tables.rows import Row, is_comment, read_rows

_DELIMITERS = "\t;,| "
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 2**20
_SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
_SIDES = (("from", "to"), ("start", "end"), ("source", "target"), ("1", "2"), ("u", "v"), ("a", "b"))
_AXES = (("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"), ("x", "y"))


@dataclass(frozen=True)
class Layout:
    """How to read a table. `ends` is None where its rows are lines that name no nodes.

    `guessed` says that no name in a header shows which columns hold the nodes.
    """

    delimiter: str
    names: list[str]
    header: list[str] | None
    first_line: int
    ends: tuple[int, int] | None
    corners: list[tuple[int, int]]
    notices: list[str]
    guessed: bool = False


def delimiters(text: str, options: Options) -> tuple[int, str]:
    """The number of lines that only declare the delimiter, and the characters that may be it."""
    declared = _SEPARATOR_LINE.match(text)
    start = text.count("\n", 0, declared.end()) if declared else 0
    return start, options.separator or (declared[1] if declared else _DELIMITERS)


def layout_of_header(names: list[str], options: Options) -> Layout:
    return _with_header(",", [(1, names)], 0, options)


def find_layout(text: str, options: Options) -> Layout:
    start, marks = delimiters(text, options)
    samples = {
        delimiter: [
            row
            for row in islice(read_rows(text[:_SAMPLE_CHARACTERS], delimiter, strict=False), _SAMPLE_ROWS)
            if row[0] > start
        ]
        for delimiter in marks
    }
    others = set(samples) - ({" ", ","} if _has_only_decimal_commas(samples.get(" ", [])) else {" "})
    if " " in samples and any(_splits(samples[mark]) for mark in others):
        del samples[" "]  # Names have spaces in them.
    likeliest = sorted(samples, key=lambda delimiter: _fit(samples[delimiter]), reverse=True)
    for delimiter in likeliest:
        rows = samples[delimiter]
        for index in range(len(rows)):
            if _is_header(rows, index, options):
                if not any(_is_arc_like(cells, rows[index][1]) for _, cells in rows[:index]):
                    return _with_header(delimiter, rows, index, options)
                break
    return replace(_without_known_header(likeliest[0], samples[likeliest[0]], options), guessed=True)


def _width(cells: list[str]) -> int:
    return max((column + 1 for column, cell in enumerate(cells) if cell), default=0)


def _splits(rows: list[Row]) -> bool:
    return 2 * sum(len(cells) > 1 for _, cells in rows) > len(rows)


def _has_only_decimal_commas(rows: list[Row]) -> bool:
    """Whether each comma is in a number that follows two nodes, as in "a b 1,5"."""
    return all(i > 1 and is_number(x) for _, cells in rows for i, x in enumerate(cells) if "," in x)


def _fit(rows: list[Row]) -> tuple[int, int]:
    """How much the rows look like arcs."""
    return (
        sum(len(cells) > 2 and any(map(is_number, cells[2:12])) for _, cells in rows),
        sum(len(cells) > 1 for _, cells in rows),
    )


def _is_arc_like(cells: list[str], header: list[str]) -> bool:
    """Whether a row above a supposed header is too much like an arc to be dropped as a title."""
    if cells[0].startswith("#") or _width(cells) != _width(header):
        return False
    return all(cells[:3]) and any(map(is_number, cells[2:]))


def _is_header(rows: list[Row], index: int, options: Options) -> bool:
    cells, below = rows[index][1], rows[index + 1 :]
    if len(cells) > limits.MOST_ATTRIBUTES:
        return False
    names = _names(cells)
    if options.ends:
        return all(matching(end, names) for end in options.ends if not end.isdigit()) and not all(
            map(str.isdigit, options.ends)
        )
    pairs = end_columns(names)
    has_length = any(options.is_length(name) for name in names)
    if not pairs:
        return _has_lines(names)
    if below and max(len(row) for _, row in below) <= max(pairs[0]):
        return False
    if any(map(is_number, cells)):
        return has_length and len(cells) > 3
    # In "a,b" or "u,v" the names may be the first arc's nodes.
    own = {cells[column] for column in pairs[0]}
    if not below:
        return has_length or min(map(len, own)) > 1
    return has_length or not any(own.intersection(row) for _, row in rows if row != cells)


def _has_lines(names: list[str]) -> bool:
    return any(key(name) in GEOMETRY for name in names) or bool(_corners(names))


def _names(cells: list[str]) -> list[str]:
    """A different name for each column."""
    names: dict[str, None] = {}
    for column, cell in enumerate(cells, 1):
        name = (cell.lstrip("# ") if column == 1 else cell) or f"column {column}"
        names[f"{name} ({column})" if name in names else name] = None
    return list(names)


def _corners(names: list[str]) -> list[tuple[int, int]]:
    """The columns like from_x, from_y and to_x, to_y."""
    column = {key(name): index for index, name in enumerate(names)}
    for sides in _SIDES:
        for x, y in _AXES:
            for form in ("{0}{1}", "{1}{0}"):
                wanted = [(form.format(side, x), form.format(side, y)) for side in sides]
                if all(name in column for pair in wanted for name in pair):
                    return [(column[first], column[second]) for first, second in wanted]
    return []


def _with_header(delimiter: str, rows: list[Row], index: int, options: Options) -> Layout:
    line, cells = rows[index]
    if delimiter == " " and cells[0] == "#":
        cells = cells[1:]
    cells = cells[: _width(cells)]
    names = _names(cells)
    notices = _skipped(index, "header")
    pairs = end_columns(names)
    rest = [c for c, name in enumerate(names) if cells[c] and not options.is_length(name)]
    ends: tuple[int, int] | None
    if options.ends:
        ends = _chosen_ends(names, options)
    elif len(pairs) == 1:
        ends = pairs[0]
    elif pairs:
        choices = " or ".join(f"--ends {names[tail]},{names[head]}" for tail, head in pairs[:4])
        raise InputError(f"several pairs of columns could hold the nodes; choose with {choices}")
    elif _has_lines(names):
        ends = None
    elif len(rest) == 2:
        ends = rest[0], rest[1]
        notices.append(f"nodes from the columns {names[rest[0]]!r} and {names[rest[1]]!r}")
    else:
        raise InputError(
            f"cannot tell which columns of line {line} hold the nodes ({listed(names)}); name them"
            " from and to, or choose with --ends FROM,TO"
        )
    return Layout(delimiter, names, cells, line + 1, ends, _corners(names), notices)


def _chosen_ends(names: list[str], options: Options) -> tuple[int, int]:
    columns = []
    for end in options.ends or ():
        found = matching(end, names)
        if len(found) == 1:
            columns.append(names.index(found[0]))
        elif end.isdecimal() and 1 <= int(end) <= len(names):
            columns.append(int(end) - 1)
        else:
            raise InputError(f"--ends: there is no single column {end!r}; the columns are {listed(names)}")
    if columns[0] == columns[1]:
        raise InputError("--ends names the same column twice")
    return columns[0], columns[1]


def _skipped(count: int, what: str) -> list[str]:
    return [f"skipped {counted(count, 'line')} above the {what}"] if count else []


def _without_known_header(delimiter: str, rows: list[Row], options: Options) -> Layout:
    """The layout of a table with a header in unknown words, or with none."""
    widths = [_width(cells) for _, cells in rows if not cells[0].startswith("#") and _width(cells) > 1]
    if not widths:
        raise InputError(
            "the content is not an edge list (from,to,length on each line), nor in another known format"
        )
    width = max(sorted(set(widths), reverse=True), key=widths.count)
    limits.check_attributes(max(widths))
    index = next(i for i, (_, cells) in enumerate(rows) if not _is_title(cells, width, delimiter))
    line, cells = rows[index]
    below = [row for _, row in rows[index + 1 :]]
    reused = any(set(cells[:2]).intersection(row[:2]) for row in below)
    if not any(map(is_number, cells)) and (
        any(options.is_length(name) for name in cells if _width(cells) > 2)
        or (_width(cells) > 2 and below and not reused)
    ):
        return _with_header(delimiter, rows, index, options)
    names = [str(column + 1) for column in range(width)]
    tail, head = _chosen_ends(names, options) if options.ends else (0, 1)
    if width > 3 and not (options.length or options.unit_lengths):
        raise InputError(
            f"there is no header, and {width} columns where from, to and length are expected (line {line});"
            f" add a header, or give the numbers of the columns in {delimiter.join(cells)!r:.60} with"
            " --ends FROM,TO and --length COLUMN"
            + ". A decimal comma needs quotes, or semicolons between the columns"
            * (delimiter == ",")
        )
    if width == 3 and not options.length:
        names[3 - tail - head] = "length"
    roles = f"nodes from columns {tail + 1} and {head + 1}"
    notice = f"no header: {roles}" + f", length from column {4 - tail - head}" * ("length" in names)
    return Layout(delimiter, names, None, line, (tail, head), [], [*_skipped(index, "table"), notice])


def _is_title(cells: list[str], width: int, delimiter: str) -> bool:
    if cells[0].startswith("#"):
        return is_comment(cells, width)
    # Split at spaces, a title has any number of cells.
    return _width(cells) < 2 or (
        delimiter == " " and _width(cells) > width and not any(map(is_number, cells))
    )
