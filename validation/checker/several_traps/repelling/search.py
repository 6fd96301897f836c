"""The search over boxes, and the verdict."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from discretize.attacks import Attack
from discretize.network import Floats, Ints
from discretize.placements import Placement
from validation.checker.outcomes import PROVED, REFUTED, TOO_LARGE, Deadline, Outcome, shown
from validation.checker.rationals import Lengths
from validation.checker.several_traps.measures import JUNCTION, Interval, Witness
from validation.checker.several_traps.repelling import trial
from validation.checker.several_traps.repelling.ceiling import FREE, INSIDE, OUTSIDE, Limits, make_notes
from validation.checker.several_traps.repelling.graph import (
    CELLS,
    FIRST,
    LENGTH_UNIT,
    MATRIX_UNIT,
    NODE,
    STEP,
    EvenCell,
    LinkGraph,
    even_cells,
    link_graph,
    whole_norm,
)
from validation.checker.several_traps.repelling.law import ExactLaw
from validation.checker.several_traps.repelling.steering import make_desk
from validation.checker.several_traps.repelling.tuning import REPELLING_CHECK

# The states, the two limits and the mix of some boxes, a row for each.
_Pile = list[np.ndarray]


def check_repelling(
    lengths: Lengths, placement: Placement, claim: Fraction, deadline: Deadline, suspects: dict[str, Attack]
) -> Outcome:
    """Prove that no attack earns more than `claim` against one repelling placement, or describe one."""
    assert placement.repulsion is not None
    traps, size = len(placement.traps), len(placement.repulsion.vectors[0])
    if len(placement.repulsion.sites) * size**2 > REPELLING_CHECK.most_entries:
        return Outcome(TOO_LARGE, "the repelling traps have too many sites, or too long vectors")
    law = ExactLaw(lengths, placement.repulsion, traps, deadline)
    for name, attack in suspects.items():
        if (payoff := law.payoff(law.measures.witness(attack))) > claim:
            return Outcome(REFUTED, f"{name} earns {shown(payoff, up=False)}")
    if size > trial.MOST_ENTRIES:
        return Outcome(TOO_LARGE, f"the search takes vectors of at most {trial.MOST_ENTRIES} entries")
    if size != traps != 2:
        return Outcome(
            TOO_LARGE, "with over two traps, the search needs as many entries in a vector as traps"
        )
    if claim <= 0:
        return Outcome(REFUTED, "a short enough attack earns more than nothing")
    cells, doubted = even_cells(law, deadline), False
    graph = link_graph(law, cells, claim, deadline)
    for states, mix in _doubtful_mixes(graph, law, claim, deadline):
        doubted, witness = True, _witness(graph, cells, len(law.measures.junctions), states, mix)
        if (payoff := law.payoff(witness)) > claim:
            where = f"of length {shown(witness.length, up=False)} {law.measures.whereabouts(witness)}"
            return Outcome(REFUTED, f"an attack {where} earns {shown(payoff, up=False)}")
    if doubted:
        return Outcome(TOO_LARGE, "the claim is too near the best attack's payoff for the search to decide")
    return Outcome(
        PROVED, "branch and bound, with tangents to the repelling traps' survival, finds no better attack"
    )


def _doubtful_mixes(
    graph: LinkGraph, law: ExactLaw, claim: Fraction, deadline: Deadline
) -> Iterator[tuple[Ints, Floats]]:
    """The states and the mix of each box that can be neither ruled out nor split."""
    traps, size, norm = law.traps, len(law.total), whole_norm(law)
    allowed = claim * norm * LENGTH_UNIT * (traps + 1) ** (traps + 1)
    scaled = claim * norm / MATRIX_UNIT**traps
    level = math.log(scaled.numerator) - math.log(scaled.denominator)
    room = make_notes(graph), make_desk(graph, size), trial.make_whole_tangent(size)

    def standing(pile: _Pile, tries: int) -> tuple[_Pile, Ints]:
        deadline.check()
        out = np.zeros((len(pile[0]), trial.FACTORS + size), np.int64)
        trial.try_boxes(graph, Limits(*pile[:3]), pile[3], trial.Goal(traps, level, tries), room, out)
        stands = [
            worth <= 0
            or height ** (traps + 1) * allowed.denominator > allowed.numerator * worth * math.prod(factors)
            for height, worth, _, _, *factors in out.tolist()
        ]
        return [array[stands] for array in pile], out[stands]

    roots, piles = _roots(graph), list[_Pile]()
    while pile := _next_batch(piles, roots):
        pile, out = standing(pile, REPELLING_CHECK.tries)
        splits = (out[:, trial.WORTH] == 0) & (out[:, trial.SIDE] >= 0)
        if not splits.all():
            (states, _, _, mixes), _ = standing(
                [array[~splits] for array in pile], REPELLING_CHECK.last_tries
            )
            yield from zip(states, mixes, strict=True)
        if splits.any():
            piles += _halves(graph, [array[splits] for array in pile], out[splits])


def _roots(graph: LinkGraph) -> Iterator[_Pile]:
    """A box for each node, of the attacks that hold it and none of the nodes before it."""
    nodes = len(graph.starts) - 1
    states = np.full(nodes, FREE, np.int8)
    states[-1] = OUTSIDE
    high = (graph.sides[:, CELLS] + 1).astype(np.int32)
    for node in np.argsort(-np.diff(graph.starts)[:-1], kind="stable"):
        states[node] = INSIDE
        mix = np.zeros(2 * len(graph.lengths) - nodes, np.float32)
        sides = graph.around[graph.starts[node] : graph.starts[node + 1]]
        mix[2 * graph.sides[sides, FIRST] + sides % 2] = 0.5
        yield [array[None].copy() for array in (states, 0 * high, high, mix)]
        states[node] = OUTSIDE


def _next_batch(piles: list[_Pile], roots: Iterator[_Pile]) -> _Pile:
    """The newest boxes, so that few wait."""
    taken, count = [], 0
    while count < REPELLING_CHECK.batch and (pile := piles.pop() if piles else next(roots, None)):
        wanted = REPELLING_CHECK.batch - count
        if len(pile[0]) > wanted:
            piles.append([array[wanted:] for array in pile])
        taken.append([array[:wanted] for array in pile])
        count += len(taken[-1][0])
    return [np.concatenate(arrays) for arrays in zip(*taken, strict=True)]


def _halves(graph: LinkGraph, pile: _Pile, out: Ints) -> list[_Pile]:
    """The attacks that stop by each cut, and those that get there."""
    sides, depths, rows = out[:, trial.SIDE], out[:, trial.DEPTH], np.arange(len(out))
    (_, _, high, mixes), onward = pile, [array.copy() for array in pile]
    states, low, _, onward_mixes = onward
    high[rows, sides] = low[rows, sides] = np.minimum(depths, graph.sides[sides, CELLS])
    crosses = depths > graph.sides[sides, CELLS]
    rows, entered = rows[crosses], graph.sides[sides[crosses] ^ 1, NODE]
    states[rows, entered] = INSIDE
    chances = mixes.shape[1] - states.shape[1]
    mixes[rows, chances + entered] = 0
    row, side = np.nonzero(entered[:, None] == graph.sides[:, NODE])
    onward_mixes[rows[row], chances + graph.sides[side ^ 1, NODE]] = 0
    return [pile, onward]


def _witness(graph: LinkGraph, cells: list[EvenCell], junctions: int, states: Ints, mix: Floats) -> Witness:
    """The attack that takes the mix's mean depth from each side of the inside."""
    intervals: dict[int, list[Interval]] = defaultdict(list)
    depths: dict[int, Fraction] = {}
    for side in np.flatnonzero(states[graph.sides[:, NODE]] == INSIDE).tolist():
        first, step, count = graph.sides[side, [FIRST, STEP, CELLS]].tolist()
        mean = float(mix[2 * (first + step * np.arange(count)) + side % 2].sum(dtype=float))
        depths[side] = depth = min(Fraction(mean), count - depths.get(side ^ 1, Fraction(0)))
        if depth > 0:
            whole = math.ceil(depth) - 1
            rim, last = cells[first], cells[first + step * whole]
            part = (depth - whole) * (last.end - last.start)
            interval = (rim.start, last.start + part) if step > 0 else (last.end - part, rim.end)
            intervals[rim.chain].append(interval)
    held = np.flatnonzero(states[:junctions] == INSIDE).tolist()
    if not held:
        intervals = {x: [(min(a for a, _ in y), max(b for _, b in y))] for x, y in intervals.items()}
    return Witness(intervals, {(JUNCTION, Fraction(junction)) for junction in held})
