"""Attackers that take one of many disjoint connected parts: a lower bound at any size.

With parts of lengths x(1), ..., x(m), played in proportion to 1 / x(i), each trap spoils at most one part,
and the attacker earns (m - k) / sum(1 / x(i)). That is at least v if the *merits* 1 - v / x(i) sum to k.
"""

import math
import random
from collections.abc import Generator, Iterable, Iterator

import numpy as np

from discretize.attacks import Attacker
from discretize.grid import Grid, even_cuts
from discretize.numbers import rounding_margin
from lpgame._solvers.run import Bound, Run
from lpgame._solvers.several_traps.lower.tuning import LOWER

Region = list[int]


def offer_partitions(run: Run, grid: Grid, work: float = math.inf) -> None:
    """Go through `better_partitions` until the `work` or the time is spent."""
    for step in better_partitions(run, grid):
        work -= step
        if work < 0 or run.clock.expired:
            return


def better_partitions(run: Run, grid: Grid) -> Iterator[float]:
    """Cut a spanning tree into parts, then merge and recut neighbours for as long as that helps.

    It yields the work of each step.
    """
    traps = run.settings.traps
    if run.settings.cells is None:
        grid = fine_grid(grid, LOWER.cells_per_trap * traps)
    cutter = Cutter(grid, random.Random(run.settings.seed))
    tree = cutter.spanning_tree(range(grid.elements))
    parts, value = [], 0.0
    aim = 1 / (4 * traps)
    while aim > value:
        tried = cutter.cut(tree, aim, 2 * aim)
        if (reached := _guarantee(cutter.sizes(tried), traps)[0]) > value:
            parts, value = tried, reached
            run.offer_lower(_bound(grid, parts, cutter.sizes(parts), traps))
        yield LOWER.visit_work * grid.elements
        aim *= 0.9 if 2 * value > aim else 0.6
        if aim < grid.lengths.max() / 8:
            break
    if not parts:
        return
    idle = 0
    while idle < LOWER.patience and cutter.visits < LOWER.most_visits and not run.finished:
        if 4 * traps * value >= LOWER.close_enough:
            return
        parts = yield from cutter.recombine(parts, value)
        bound = _bound(grid, parts, cutter.sizes(parts), traps)
        run.offer_lower(bound)
        idle = idle + 1 if bound.value * LOWER.close_enough < value else 0
        value = bound.value


def fine_grid(grid: Grid, cells: int) -> Grid:
    """The same chains in `cells` cells, or in more if the short chains would use up most of them."""
    if cells * grid.lengths.max() <= 1:
        return grid
    lengths = [chain.length for chain in grid.chains]
    return Grid(grid.network, grid.chains, even_cuts(lengths, max(cells, len(lengths) + cells // 2)))


def _guarantee(sizes: list[float], traps: int) -> tuple[float, list[int]]:
    """The most that the longest few parts guarantee, and which they are."""
    order = sorted((index for index, size in enumerate(sizes) if size > 0), key=lambda index: -sizes[index])
    values = (np.arange(1, len(order) + 1) - traps) / np.cumsum([1 / sizes[index] for index in order])
    return float(values.max()), order[: values.argmax() + 1]


def _bound(grid: Grid, parts: list[Region], sizes: list[float], traps: int) -> Bound[Attacker]:
    value, used = _guarantee(sizes, traps)
    weighted = [(1 / sizes[index], parts[index]) for index in used]
    return Bound(
        value - rounding_margin(grid.elements + grid.network.arc_count),
        lambda: Attacker.from_weights((weight, grid.attack(part)) for weight, part in weighted),
        f"{len(used)} disjoint parts",
    )


class Cutter:
    """Cuts connected sets of a grid's elements along random spanning trees, and counts its `visits`."""

    def __init__(self, grid: Grid, rng: random.Random) -> None:
        self.lengths: list[float] = grid.lengths.tolist()
        self.neighbours = grid.neighbours
        self.rng = rng
        self.visits = 0

    def sizes(self, parts: list[Region]) -> list[float]:
        return [sum(map(self.lengths.__getitem__, part)) for part in parts]

    def spanning_tree(self, elements: Iterable[int]) -> dict[int, int]:
        """Each element's parent, parents first. The root's is -1."""
        waiting = set(elements)
        self.visits += len(waiting)
        border = [(self.rng.choice(sorted(waiting)), -1)]
        parents = {}
        while border:
            index = int(self.rng.random() * len(border))
            border[index], border[-1] = border[-1], border[index]
            element, parent = border.pop()
            if element in waiting:
                waiting.remove(element)
                parents[element] = parent
                border += [(other, element) for other in self.neighbours[element] if other in waiting]
        return parents

    def cut(self, tree: dict[int, int], value: float, size: float) -> list[Region]:
        """Cut from the leaves up into parts of about `size`, and leave long branches off where that pays."""

        def promise(length: float) -> float:
            return _merit(length, value) if length >= size else _merit(size, value) * length / size

        below: dict[int, list[tuple[float, int]]] = {}
        tops: set[int] = set()
        for element in reversed(tree):
            branches = sorted(below.pop(element, ()))
            length = self.lengths[element] + sum(branch for branch, _ in branches)
            best, best_length, joined, apart = promise(length), length, len(branches), 0.0
            for index in range(len(branches) - 1, -1, -1):
                length -= branches[index][0]
                apart += _merit(branches[index][0], value)
                if apart + promise(length) > best:
                    best, best_length, joined = apart + promise(length), length, index
            tops.update(top for _, top in branches[joined:])
            if best_length >= size * (1 - 1e-9):
                tops.add(element)
            else:
                below.setdefault(tree[element], []).append((best_length, element))
        return _parts(tree, tops)

    def halve(self, tree: dict[int, int], value: float) -> list[Region]:
        """The two parts, or one, of most merit."""
        below = dict.fromkeys([-1, *tree], 0.0)
        for element in reversed(tree):
            below[element] += self.lengths[element]
            below[tree[element]] += below[element]
        total = below[-1]
        top = max(tree, key=lambda x: _merit(below[x], value) + _merit(total - below[x], value))
        return _parts(tree, {top})

    def recombine(self, parts: list[Region], value: float) -> Generator[float, None, list[Region]]:
        """Merge a few neighbouring parts and cut them anew, unless that loses merit; about once a part."""

        def merit(some: list[Region]) -> float:
            return sum(_merit(size, value) for size in self.sizes(some))

        current = dict(enumerate(parts))
        owner = {element: name for name, part in current.items() for element in part}
        fresh = len(parts)
        for _ in range(30 + len(parts)):
            if (visits := self.visits) >= LOWER.most_visits:
                break
            names = [owner[self.rng.randrange(len(owner))]]
            merged = list(current[names[0]])
            for _ in range(self.rng.choice((1, 1, 1, 2, 3))):
                near = {owner[other] for x in merged for other in self.neighbours[x]}.difference(names)
                self.visits += len(near)
                if near:
                    names.append(self.rng.choice(sorted(near)))
                    merged += current[names[-1]]
            tree = self.spanning_tree(merged)
            total = self.sizes([merged])[0]
            count = max(1, int(total / (2 * value) + self.rng.random()))
            new = self.halve(tree, value) if len(names) == 2 else self.cut(tree, value, 0.97 * total / count)
            if merit(new) >= merit([current[name] for name in names]) - 1e-12:
                for name in names:
                    del current[name]
                for part in new:
                    current[fresh] = part
                    owner.update(dict.fromkeys(part, fresh))
                    fresh += 1
            yield LOWER.visit_work * (self.visits - visits)
        return list(current.values())


def _merit(length: float, value: float) -> float:
    return 1 - value / length if length > value else 0.0


def _parts(tree: dict[int, int], tops: set[int]) -> list[Region]:
    """The pieces that a tree falls into when it is cut above each of `tops`."""
    part_of: dict[int, Region] = {}
    parts: list[Region] = []
    for element, parent in tree.items():
        if element in tops or parent < 0:
            parts.append([])
            part_of[element] = parts[-1]
        else:
            part_of[element] = part_of[parent]
        part_of[element].append(element)
    return parts
