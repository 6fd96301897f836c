"""Mixed strategies as step functions along the arcs, at the resolution of a picture."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from discretize.attacks import Attacker
from discretize.blocks import incidence
from discretize.network import Network
from discretize.placements import AtNode, AtPoint, Defender, OnStretch, Point
from lpgame._views.pictures.tuning import DETAIL


class Band(NamedTuple):
    """A value on an arc between two shares of its length."""

    arc: int
    start: float
    end: float
    value: float


class TrapProfile(NamedTuple):
    """The expected number of traps, as `bands` of density and as `atoms`, heaviest first.

    Density is per total length, so one uniform trap has density 1. The atoms that are too light or too many
    to draw are part of the density instead, and `blurred` is their mass.
    """

    bands: list[Band]
    atoms: list[tuple[Point, float]]
    blurred: float


def trap_profile(network: Network, defender: Defender, steps: Sequence[float]) -> TrapProfile:
    """`steps[arc]` is the shortest share of that arc that can be seen."""
    shares = network.shares
    stretches: list[Band] = []
    atoms: dict[Point, float] = defaultdict(float)
    for spot, mass in defender.marginal().items():
        if isinstance(spot, OnStretch):
            start, end = sorted((spot.start, spot.end))
            stretches.append(Band(spot.arc, start, end, mass))
        elif isinstance(spot, AtNode | AtPoint):
            atoms[_canonical(network, spot)] += mass
        else:
            stretches += [Band(arc, 0.0, 1.0, mass * shares[arc]) for arc in network.arc_ends]
    masses = []
    for arc, start, end, mass in stretches:
        unseen = end - start < min(steps[arc], 1)
        if unseen and mass > DETAIL.peak * defender.traps * shares[arc] * min(steps[arc], 1):
            position = 0 if start == 0 else 1 if end == 1 else (start + end) / 2
            atoms[_canonical(network, AtPoint(arc, position))] += mass
        else:
            masses.append(Band(arc, start, end, mass))
    ranked = sorted(atoms.items(), key=lambda atom: -atom[1])
    # Among too many, only those that stand out from the crowd are drawn.
    crowd = ranked[DETAIL.atoms][1] if len(ranked) > DETAIL.atoms else 0.0
    drawn = [atom for atom in ranked if atom[1] >= max(DETAIL.lightest_atom, 2 * crowd)]
    light = ranked[len(drawn) :]
    masses += _blurred(network, light, steps)
    bands = [band._replace(value=band.value / shares[band.arc]) for band in _summed(masses, steps)]
    return TrapProfile(bands, drawn, sum(mass for _, mass in light))


def attack_profile(attacker: Attacker, steps: Sequence[float]) -> list[Band]:
    """The probability that each point of the network is taken."""
    whole: dict[int, float] = defaultdict(float)
    masses = []
    for probability, attack in zip(attacker.probabilities, attacker.attacks, strict=True):
        for arc in attack.arcs:
            whole[arc] += probability
        masses += [Band(arc, start, end, probability * (end - start)) for arc, start, end in attack.parts]
    return _summed([*masses, *(Band(arc, 0.0, 1.0, mass) for arc, mass in whole.items())], steps)


def _canonical(network: Network, point: Point) -> Point:
    """One name for each point of the game."""
    if isinstance(point, AtNode):
        node = network.node_index[point.node]
    elif point.position in (0, 1) or not network.lengths[point.arc]:
        node = (network.heads if point.position == 1 else network.tails)[point.arc]
    else:
        return point
    return AtNode(network.nodes[network.point_of[node]])


def _blurred(network: Network, atoms: list[tuple[Point, float]], steps: Sequence[float]) -> Iterable[Band]:
    around = incidence(network.arc_ends) if atoms else {}
    for point, mass in atoms:
        if isinstance(point, AtPoint):
            places = {(point.arc, point.position)}
        else:
            node = network.node_index[point.node]
            places = {(arc, x) for arc, _ in around[node] for x in (0, 1) if network.arc_ends[arc][x] == node}
        reach = {arc: DETAIL.blur * steps[arc] for arc, _ in places}
        windows = [(arc, max(0, x - reach[arc]), min(1, x + reach[arc])) for arc, x in places]
        lengths = [network.shares[arc] * (end - start) for arc, start, end in windows]
        total = sum(lengths)
        yield from (Band(*window, mass * x / total) for window, x in zip(windows, lengths, strict=True))


def _summed(masses: Iterable[Band], steps: Sequence[float]) -> list[Band]:
    """Add up masses that are each uniform on a stretch. The result is mass per share of the arc."""
    by_arc = defaultdict(list)
    for band in masses:
        by_arc[band.arc].append(band[1:])
    bands: list[Band] = []
    for arc, rows in by_arc.items():
        start, end, mass = np.array(rows).T
        cuts = _thinned(sorted({*start.tolist(), *end.tolist()}), steps[arc])
        before = [float(mass @ np.clip((cut - start) / (end - start), 0, 1)) for cut in cuts]
        values = np.diff(before) / np.diff(cuts)
        for index, value in enumerate(values.tolist()):
            if index and abs(value - bands[-1].value) <= 1e-6 * value:
                bands[-1] = bands[-1]._replace(end=cuts[index + 1])
            else:
                bands.append(Band(arc, cuts[index], cuts[index + 1], value))
    return [band for band in bands if band.value > 0]


def _thinned(cuts: list[float], step: float) -> list[float]:
    """Cuts from 0 to 1 that are at least a step apart, and keep to the given ones where they can."""
    kept = [0.0]
    for cut in cuts:
        if cut <= kept[-1]:
            continue
        cut = max(cut, kept[-1] + step)
        if cut <= 1 - step:
            kept.append(cut)
    return [*kept, 1.0]
