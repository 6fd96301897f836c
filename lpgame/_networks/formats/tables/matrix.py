"""Adjacency matrices, with names on both sides, on one, or on neither."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft
from lpgame._networks.drafts.numbers import coordinate, is_no_arc, is_number
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import TOTALS, key, listed
from lpgame._networks.formats.tables.layout import delimiters
from lpgame._networks.formats.tables.rows import Row, read_rows

_MOST_TITLES = 10


@dataclass(frozen=True)
class Square:
    """A table that may be a matrix, with names on 0, 1 or 2 `sides`. `rows` are in the columns' order."""

    names: Sequence[Hashable]
    rows: list[Row]
    sides: int
    delimiter: str | None = None
    header: Sequence[str] = ()
    notices: Sequence[str] = ()
    fault: str | None = None  # Why it cannot be read, though its names show that it is a matrix.

    def has_empty_diagonal(self) -> bool:
        return all(is_no_arc(cells[index]) for index, (_, cells) in enumerate(self.rows))

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Each entry above the diagonal with its mirror image."""
        rows = [cells for _, cells in self.rows]
        return ((row[j], rows[j][i]) for i, row in enumerate(rows) for j in range(i + 1, len(rows)))

    def is_symmetric(self) -> bool:
        return all(
            a == b or (is_no_arc(a) and is_no_arc(b)) or coordinate(a) == coordinate(b) is not None
            for a, b in self.pairs()
        )

    def is_triangular(self) -> bool:
        return any(all(is_no_arc(pair[side]) for pair in self.pairs()) for side in (0, 1))

    def is_meant(self, options: Options) -> bool:
        """Whether to read it as a matrix. Raises if it could as well be an edge list."""
        if options.format == "matrix":
            return True
        if self.sides == 2 and not options.ends:
            return True
        if options.ends or options.length or any(map(options.is_length, self.header)):
            return False
        if len(self.names) < 3 and self.sides:
            return False
        shaped = self.has_empty_diagonal() and (self.is_symmetric() or self.is_triangular())
        if shaped and self.sides == 1 and not any(is_number(str(name)) for name in self.names):
            return True
        if shaped or (len(self.names) > 3 and (not self.sides or self.has_empty_diagonal())):
            raise InputError(
                "this square of numbers may be an adjacency matrix or an edge list;"
                " use --format matrix if it is a matrix, or --format edges if each line is an arc"
            )
        return False


def find_square(text: str, options: Options) -> Square | None:
    """The table as a square, if it is one. Of a long edge list this reads only the first rows."""
    start, marks = delimiters(text, options)
    for delimiter in marks:
        rows: list[Row] = []
        width = 0
        for line, cells in read_rows(text, delimiter, strict=False):
            if line > start and not (
                cells[0].startswith("#") and (rows or len(cells) < 3 or delimiter == " ")
            ):
                rows.append((line, cells))
                width = max(width, len(cells))
                if len(rows) > width + _MOST_TITLES or width > limits.MOST_ATTRIBUTES + 1:
                    break
        else:
            if square := _square(rows, delimiter):
                return square
    return None


def _square(rows: list[Row], delimiter: str) -> Square | None:
    margin = min((next(c for c, cell in enumerate(cells) if cell) for _, cells in rows[-2:]), default=0)
    for skipped in range(min(len(rows) - 1, _MOST_TITLES)):
        for indent in dict.fromkeys((0, margin)):
            if square := _square_from_top(
                [(line, cells[indent:]) for line, cells in rows[skipped:]], delimiter
            ):
                return square
        cells = rows[skipped][1]
        if sum(map(bool, cells)) > 1 and (delimiter != " " or all(map(is_number, cells[2:] or cells))):
            break  # This row is no title.
    return None


def _square_from_top(rows: list[Row], delimiter: str) -> Square | None:
    top, below = _trimmed(rows[0][1]), rows[1:]
    if not top or not all(cells for _, cells in below):
        return None
    if square := _named_square(top, below, delimiter):
        return square
    if body := _body(rows):
        return Square(range(1, len(rows) + 1), body, 0, delimiter)
    if len(set(top)) == len(top) == len(below) and (body := _body(below)):
        return Square(top, body, 1, delimiter, top)
    labels = [cells[0] for _, cells in rows]
    if len(set(labels)) == len(labels) and (body := _body([(line, cells[1:]) for line, cells in rows])):
        return Square(labels, body, 1, delimiter)
    return None


def _named_square(top: list[str], below: list[Row], delimiter: str) -> Square | None:
    """The table, if most names along its top are those down its side."""
    side = [" ".join(cells[0].split()) for _, cells in below]
    # R leaves out the corner.
    cornerless = (
        top[0] in side and bool(top[0]) and max(len(_trimmed(cells)) for _, cells in below) > len(top)
    )
    corner, *names = [""] * cornerless + [" ".join(cell.split()) for cell in top]
    fold = str.casefold if len({name.casefold() for name in names}) == len(set(names)) else str
    rows = {fold(name): (name, line, cells[1:]) for name, (line, cells) in zip(side, below, strict=True)}
    columns = [c for c, name in enumerate(names) if name and fold(name) in rows and key(name) not in TOTALS]
    if (
        len(columns) < 2
        or 2 * len(columns) <= len(names)
        or (is_number(corner) and all(map(is_number, names)))
    ):
        return None
    matched = [rows[fold(names[column])] for column in columns]
    body = [(line, [cells[c] if c < len(cells) else "" for c in columns]) for _, line, cells in matched]
    uses = Counter(map(fold, (*names, *side)))
    odd = [name for name in dict.fromkeys((*names, *side)) if name and uses[fold(name)] != 2]
    totals = [name for name in dict.fromkeys((*names, *side)) if key(name) in TOTALS]
    odd = [name for name in odd if name not in totals]
    unnamed = [
        line
        for line, cells in below
        if any(cells[len(names) + 1 :]) or (not cells[0] and any(map(is_number, cells)))
    ]
    fault = (
        f"the matrix needs one row and one column for each node, but has not for {listed(map(repr, odd), 5)}"
        if odd
        else f"line {unnamed[0]} of the matrix has entries outside its named rows and columns"
        if unnamed
        else None
    )
    notices = [f"skipped the matrix's {listed(map(repr, totals))}"] * bool(totals)
    square = Square([name for name, _, _ in matched], body, 2, delimiter, [corner, *names], notices, fault)
    if not cornerless and _is_first_row(corner, names, [cells[i] for i, (_, cells) in enumerate(body)]):
        return None
    # The first arc of a short list can look like such a header by chance.
    doubtful = len(columns) < 3 or fault or cornerless or any(map(is_number, names))
    return square if not top[0] or not doubtful or square.has_empty_diagonal() else None


def _is_first_row(corner: str, names: list[str], diagonal: list[str]) -> bool:
    """Whether the names are rather lengths: any symmetric matrix has its first row down its side too."""
    counting = any(names == list(map(str, range(first, first + len(names)))) for first in (0, 1))
    numeric = all(is_no_arc(name) or is_number(name) for name in names)
    return numeric and not counting and set(diagonal) == {corner} and is_no_arc(corner)


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((column + 1 for column, cell in enumerate(cells) if cell), default=0)]


def _body(rows: list[Row]) -> list[Row] | None:
    """The rows padded to a square, if they are one of numbers."""
    size = len(rows)
    if size < 2 or any(any(cells[size:]) for _, cells in rows):
        return None
    sample = islice(chain.from_iterable(cells for _, cells in rows), 1000)
    if max(len(cells) for _, cells in rows) < size or not all(is_no_arc(x) or is_number(x) for x in sample):
        return None
    return [(line, cells[:size] + [""] * (size - len(cells))) for line, cells in rows]


def read_matrix(square: Square, options: Options) -> Draft:
    options.refuse(("ends",), "a matrix")
    if square.fault:
        raise InputError(square.fault)
    found, names, symmetric = Collector(options, "line"), square.names, square.is_symmetric()
    lengths = found.columns["length"] = []
    for row, (line, cells) in enumerate(square.rows):
        for column in range(row if symmetric else 0, len(names)):
            if not is_no_arc(cells[column]):
                found.add_arc(names[row], names[column], line, {})
                lengths.append(cells[column])
    notice = f"read an adjacency matrix of {len(names):,} nodes" + f", numbered from {names[0]}" * (
        not square.sides
    )
    nodes: dict[Hashable, dict[str, str]] = {name: {} for name in names}
    return found.draft(directed=not symmetric, plain=True, nodes=nodes, delimiter=square.delimiter).noting(
        notice, *square.notices
    )
