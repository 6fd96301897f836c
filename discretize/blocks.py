"""Blocks (maximal pieces without a cut point) and the centre of a network."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from discretize.network import Network

Ends = Mapping[int, tuple[int, int]]


class Block(NamedTuple):
    """A block seen from a root: `top` is its point nearest the root, `points` are its other points.

    A loop and a bridge are blocks of one arc.
    """

    top: int
    points: list[int]
    arcs: list[int]


def incidence(ends: Ends) -> dict[int, list[tuple[int, int]]]:
    """For each point, its (arc, other end) pairs. A loop appears twice."""
    around: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for arc, (tail, head) in ends.items():
        around[tail].append((arc, head))
        around[head].append((arc, tail))
    return dict(around)


def find_blocks(ends: Ends, root: int) -> list[Block]:
    """The blocks of a connected multigraph, each after all that hang from it. Linear time, no recursion."""
    around = incidence(ends)
    order, low = {root: 0}, {root: 0}
    blocks: list[Block] = []
    open_arcs: list[int] = []
    open_points: list[int] = []
    seen: set[int] = set()
    stack = [(root, iter(around[root]), 0, 0)]
    while stack:
        point, onward, arcs_before, points_before = stack[-1]
        for arc, other in onward:
            if arc in seen:
                continue
            seen.add(arc)
            if other == point:
                blocks.append(Block(point, [], [arc]))
            elif other in order:
                open_arcs.append(arc)
                low[point] = min(low[point], order[other])
            else:
                order[other] = low[other] = len(order)
                stack.append((other, iter(around[other]), len(open_arcs), len(open_points)))
                open_arcs.append(arc)
                open_points.append(other)
                break
        else:
            stack.pop()
            if not stack:
                break
            parent = stack[-1][0]
            if low[point] >= order[parent]:
                blocks.append(Block(parent, open_points[points_before:], open_arcs[arcs_before:]))
                del open_points[points_before:], open_arcs[arcs_before:]
            low[parent] = min(low[parent], low[point])
    return blocks


def hanging_from(blocks: list[Block]) -> dict[int, list[int]]:
    """For each point, the indices of the blocks whose top it is."""
    children: dict[int, list[int]] = {}
    for index, block in enumerate(blocks):
        children.setdefault(block.top, []).append(index)
    return children


def gather(
    blocks: list[Block], children: Mapping[int, list[int]], tops: Iterable[int]
) -> tuple[list[int], list[int]]:
    """The arcs and points of some blocks and of all that hangs from them, without their tops."""
    arcs: list[int] = []
    points: list[int] = []
    waiting = list(tops)
    while waiting:
        block = blocks[waiting.pop()]
        arcs += block.arcs
        points += block.points
        for point in block.points:
            waiting += children.get(point, ())
    return arcs, points


@dataclass(frozen=True)
class BlockTree:
    """The blocks of a connected network, rooted at its centre. Lengths are `network.integer_lengths`.

    If `central` is None, `root` is the centroid: no branch at it is longer than half the network. Otherwise
    `central` is the index of the block from each of whose points less than half the network hangs, and
    `root` is its top. If that block is a bridge, the centroid lies inside it; if not, there is none.

    `weights[b]` is the length of block b with all that hangs from it: a branch at its top.
    """

    root: int
    central: int | None
    blocks: list[Block]
    children: dict[int, list[int]]
    weights: list[int]
    total: int

    def branches(self, point: int) -> list[int]:
        """The blocks that hang from a point, away from the centre, longest branch first."""
        hanging = (block for block in self.children.get(point, ()) if block != self.central)
        return sorted(hanging, key=lambda block: -self.weights[block])

    def gather(self, blocks: Iterable[int]) -> tuple[list[int], list[int]]:
        """The arcs and points of the branches that start with these blocks, without their tops."""
        return gather(self.blocks, self.children, blocks)


def block_tree(network: Network) -> BlockTree:
    """The network's `BlockTree`, computed once."""
    if "_block_tree" not in vars(network):
        vars(network)["_block_tree"] = _centred(network)
    tree: BlockTree = vars(network)["_block_tree"]
    return tree


def _centred(network: Network) -> BlockTree:
    root = next(iter(network.arc_ends.values()))[0]
    tree, below = _rooted(network, root)
    if tree.central is not None:
        heavy = tree.blocks[tree.central]
        centre = next((point for point in heavy.points if 2 * below[point] >= tree.total), heavy.top)
        if centre != root:
            tree, _ = _rooted(network, centre)
    return tree


def _rooted(network: Network, root: int) -> tuple[BlockTree, dict[int, int]]:
    blocks = find_blocks(network.arc_ends, root)
    lengths = network.integer_lengths
    below: dict[int, int] = defaultdict(int)
    weights = []
    for block in blocks:
        weights.append(sum(lengths[arc] for arc in block.arcs) + sum(below[point] for point in block.points))
        below[block.top] += weights[-1]
    total = below[root]
    deepest_heavy = next((index for index, weight in enumerate(weights) if 2 * weight > total), None)
    return BlockTree(root, deepest_heavy, blocks, hanging_from(blocks), weights, total), below
