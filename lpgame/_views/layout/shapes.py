"""The shape of one block by itself: a straight arc, a ring, a bundle of bows or a mesh."""

import cmath
import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from discretize.blocks import Block
from discretize.chains import Bead, Chain, Step, trace_chains
from discretize.network import Network
from lpgame._views.layout.curves import Points, bow, bow_angles, piece, ring
from lpgame._views.layout.stress import stress_layout
from lpgame._views.layout.tuning import SHAPES

Lines = dict[int, Points]


def is_bridge(block: Block) -> bool:
    return len(block.arcs) == len(block.points) == 1


def block_lines(
    network: Network, block: Block, lengths: Mapping[int, float], loads: Mapping[int, int], room: float
) -> Lines:
    """A line for each arc, with the block's top at 0 and the rest towards the positive real axis.

    The block keeps within the angle `room`, where that is narrow. `loads` says how much is attached at
    each of its points.
    """
    ends = {arc: network.arc_ends[arc] for arc in block.arcs}
    if is_bridge(block):
        (arc,) = block.arcs
        line = np.array([0, lengths[arc]], dtype=complex)
        return {arc: line if ends[arc][0] == block.top else line[::-1]}
    if len(block.arcs) == len(block.points) + 1:
        (cycle,) = trace_chains(network, ends, keep={block.top})
        return _along(cycle, ring(sum(lengths[arc] for arc in ends), room), lengths)
    chains = trace_chains(network, ends)
    is_bundle = len({point for chain in chains for point in (chain.tail, chain.head)}) == 2
    lines = _bundle(chains, lengths, loads) if is_bundle else _mesh(ends, lengths)
    top = next(lines[arc][-pair.index(block.top)] for arc, pair in ends.items() if block.top in pair)
    middle = np.mean([line.mean() for line in lines.values()])
    turn = cmath.rect(1, -cmath.phase(middle - top))
    lines = {arc: (line - top) * turn for arc, line in lines.items()}
    return lines if room >= SHAPES.roomy else _narrowed(lines, room)


def _narrowed(lines: Lines, room: float) -> Lines:
    """The lines with their angles about 0 reduced to fit the room. Straight lines stay straight."""
    vertices = np.concatenate(list(lines.values()))
    widest = np.abs(np.angle(vertices[np.abs(vertices) > 1e-9 * np.abs(vertices).max()])).max()
    factor = min(1.0, 0.45 * room / widest)
    return {arc: np.abs(line) * np.exp(1j * factor * np.angle(line)) for arc, line in lines.items()}


def parallel_bows(start: complex, end: complex, count: int) -> list[Points]:
    """Lines for arcs between the same two positions, straightest first."""
    return [bow(start, end, angle) for angle in bow_angles(count, min(1.2, 0.4 * math.sqrt(count - 1)))]


def _along(chain: Chain, line: Points, lengths: Mapping[int, float]) -> Lines:
    """Share a line among the arcs of a chain."""
    steps = [item for item in chain.items if isinstance(item, Step)]
    bounds = np.cumsum([0, *(lengths[step.arc] for step in steps)])
    bounds /= bounds[-1]
    return {
        arc: piece(line, bounds[index], bounds[index + 1])[:: 1 if forward else -1]
        for index, (arc, forward) in enumerate(steps)
    }


def _bundle(chains: list[Chain], lengths: Mapping[int, float], loads: Mapping[int, int]) -> Lines:
    """Chains between two junctions, as bows that together fill a circle. The most laden lie outside."""

    def load(chain: Chain) -> int:
        return sum(loads[item.point] for item in chain.items if isinstance(item, Bead))

    chains = sorted(chains, key=lambda chain: (load(chain), chain.length))
    bows = [bow(0, 1, angle) for angle in bow_angles(len(chains), math.pi / 2)]
    total = sum(lengths[item.arc] for chain in chains for item in chain.items if isinstance(item, Step))
    scale = total / sum(np.abs(np.diff(line)).sum() for line in bows)
    lines: Lines = {}
    for chain, line in zip(chains, bows, strict=True):
        lines |= _along(chain, scale * (line if chain.tail == chains[0].tail else line[::-1]), lengths)
    return lines


def _mesh(ends: Mapping[int, tuple[int, int]], lengths: Mapping[int, float]) -> Lines:
    index = {point: i for i, point in enumerate(dict.fromkeys(p for pair in ends.values() for p in pair))}
    between: dict[tuple[int, int], list[int]] = defaultdict(list)
    for arc in sorted(ends, key=lengths.__getitem__):
        tail, head = (index[point] for point in ends[arc])
        between[min(tail, head), max(tail, head)].append(arc)
    shortest = np.array([lengths[arcs[0]] for arcs in between.values()])
    # Evening out the lengths keeps the ends of short arcs apart.
    points = stress_layout(len(index), np.array(list(between)), 0.75 * shortest + 0.25 * shortest.mean())
    lines: Lines = {}
    for (low, high), arcs in between.items():
        bows = parallel_bows(points[low], points[high], len(arcs))
        if len(arcs) == 1 and len(ends) <= SHAPES.most_arcs_to_detour:
            bows = [clear_line(points[low], points[high], points)]
        for arc, line in zip(arcs, bows, strict=True):
            lines[arc] = line if index[ends[arc][0]] == low else line[::-1]
    return lines


def clear_line(start: complex, end: complex, nodes: Points) -> Points:
    """A straight line, or a bow if that would seem to pass through one of the nodes."""
    seen = (nodes - start) / (end - start)
    in_the_way = seen[(np.abs(seen.real - 0.5) < 0.45) & (np.abs(seen.imag) < 0.025)]
    return bow(start, end, -math.copysign(0.35, in_the_way.imag.sum()) if len(in_the_way) else 0.0)
