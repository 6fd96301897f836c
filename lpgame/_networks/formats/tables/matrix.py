"""Adjacency matrices, with names on both sides, on one, or on neither."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft
from lpgame._networks.drafts.numbers import coordinate, is_no_arc, is_number
from lpgame._networks.drafts.options import Options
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
            if square := square_of([(line, cells[indent:]) for line, cells in rows[skipped:]], delimiter):
                return square
        cells = rows[skipped][1]
        if sum(map(bool, cells)) > 1 and (delimiter != " " or all(map(is_number, cells[2:] or cells))):
            break  # This row is no title.
    return None


def square_of(rows: list[Row], delimiter: str | None = None) -> Square | None:
    if not all(cells for _, cells in rows):
        return None
    top, below = _trimmed(rows[0][1]), rows[1:]
    labels = [cells[0] for _, cells in below]
    for names in (top[1:], top):  # R leaves out the corner.
        if len(names) == len(set(labels)) == len(labels) > 1 and set(names) == set(labels):
            by_name = {cells[0]: (line, cells[1:]) for line, cells in below}
            corner = top[0] if len(names) < len(top) else ""
            body = _body([by_name[name] for name in names], checked=False)
            square = body and Square(names, body, 2, delimiter, [corner, *names])
            # A first row of nothing but numbers is more likely a row like the others.
            if square and (not all(map(is_number, top)) or (not corner and square.has_empty_diagonal())):
                return square
    if body := _body(rows):
        return Square(range(1, len(rows) + 1), body, 0, delimiter)
    if len(set(top)) == len(top) == len(below) and (body := _body(below)):
        return Square(top, body, 1, delimiter, top)
    labels = [cells[0] for _, cells in rows]
    if len(set(labels)) == len(labels) and (body := _body([(line, cells[1:]) for line, cells in rows])):
        return Square(labels, body, 1, delimiter)
    return None


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((column + 1 for column, cell in enumerate(cells) if cell), default=0)]


def _body(rows: list[Row], checked: bool = True) -> list[Row] | None:
    """The rows padded to a square, if they fit one. Without names on both sides, they must prove it."""
    size = len(rows)
    if size < 2 or any(any(cells[size:]) for _, cells in rows):
        return None
    if checked:
        sample = islice(chain.from_iterable(cells for _, cells in rows), 1000)
        if max(len(cells) for _, cells in rows) < size or not all(
            is_no_arc(x) or is_number(x) for x in sample
        ):
            return None
    return [(line, cells[:size] + [""] * (size - len(cells))) for line, cells in rows]


def read_matrix(square: Square, options: Options) -> Draft:
    options.refuse(("ends",), "a matrix")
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
        notice
    )
