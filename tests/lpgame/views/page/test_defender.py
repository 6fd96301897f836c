"""The page's draws and survival, against a plain enumeration of every kind of placement."""

import json
import math
import random
from collections import Counter
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from scipy.stats import binom

from discretize.placements import quantile, spread
from discretize.validity import count_pieces
from lpgame import (
    Anywhere,
    AtNode,
    AtPoint,
    Attack,
    Attacker,
    Defender,
    Network,
    OnStretch,
    Part,
    Placement,
)
from tests.lpgame.views.solutions import solution_of

NETWORK = Network.from_arcs(
    [("a", "b", 2), ("b", "c", 1), ("c", "a", 1), ("c", "d", 0), ("d", "e", 2), ("e", "e", 2)]
)
SITES = (
    AtNode("c"),
    OnStretch(0, 0, 0.5),
    OnStretch(0, 1, 0.5),
    spread([(1, AtNode("e")), (1, OnStretch(4)), (2, OnStretch(1, 0.75, 0.25))]),
    AtPoint(2, 0.25),
    Anywhere(),
    AtPoint(5, 1.0),
)
# Between these values of u, every trap above stays in one quarter of an arc.
STEPS = 32


def repelling(width):
    vectors = np.random.default_rng(width).normal(size=(len(SITES), width)).round(2)
    return Placement.repelling(SITES, tuple(map(tuple, vectors.tolist())), 3)


PLACEMENTS = {
    "independent": lambda: [Placement(SITES[:3]), Placement(SITES[3:6]), Placement(SITES[4:])],
    "coupled": lambda: [Placement((SITES[2], SITES[3], SITES[5]), coupled=True)],
    "repelling": lambda: [repelling(3)],
    "repelling, wider": lambda: [repelling(5)],
    "repelling, more entries than sites": lambda: [repelling(9)],
    "all mixed": lambda: [repelling(4), Placement(SITES[1:4], coupled=True), Placement(SITES[:3])],
}


@pytest.fixture(params=PLACEMENTS)
def defender(request):
    return Defender.from_weights(enumerate(PLACEMENTS[request.param](), 1))


def place(point):
    """A point of the contracted network, or an arc with the middle of one of its quarters."""
    if isinstance(point, AtNode):
        return (NETWORK.point_of[NETWORK.node_index[point.node]],)
    if point.position in (0, 1):
        return (NETWORK.arc_ends[point.arc][int(point.position)],)
    return point.arc, point.position if point.position == 0.25 else (int(4 * point.position) + 0.5) / 4


def places(trap):
    return [place(quantile(NETWORK, trap, (step + 0.5) / STEPS)) for step in range(STEPS)]


def outcomes(defender):
    """The probability of each sorted tuple of places."""
    found = Counter()
    for probability, placement in zip(defender.probabilities, defender.placements, strict=True):
        if placement.coupled:
            for together in zip(*map(places, placement.traps), strict=True):
                found[tuple(sorted(together))] += probability / STEPS
            continue
        weights = {placement.traps: 1.0}
        if placement.repulsion:
            sites, vectors = placement.repulsion.sites, np.array(placement.repulsion.vectors)
            weights = {
                tuple(sites[i] for i in chosen): np.linalg.det(
                    vectors[list(chosen)] @ vectors[list(chosen)].T
                )
                for chosen in combinations(range(len(sites)), defender.traps)
            }
        for traps, weight in weights.items():
            for each in product(*(Counter(places(trap)).items() for trap in traps)):
                chance = weight / sum(weights.values()) * math.prod(count / STEPS for _, count in each)
                found[tuple(sorted(where for where, _ in each))] += probability * chance
    return found


def survival(law, attack):
    held, intervals = attack.points(NETWORK), attack.intervals()

    def hit(where):
        if len(where) == 1:
            return where[0] in held
        return any(arc == where[0] and start < where[1] < end for arc, start, end in intervals)

    spoiling = set(filter(hit, {where for outcome in law for where in outcome}))
    return sum(chance for outcome, chance in law.items() if spoiling.isdisjoint(outcome))


def test_draws_have_the_marginal_and_the_joint_law(opened, defender):
    count = 6000
    page = opened(solution_of(NETWORK, defender))
    # As one text, which crosses from the browser far sooner than a list of objects.
    draws = json.loads(page.evaluate("n => JSON.stringify(range(n).map(() => defender.draw()))", count))
    points = (
        [AtNode(NETWORK.nodes[x["node"]]) if "node" in x else AtPoint(x["arc"], x["share"]) for x in draw]
        for draw in draws
    )
    seen, law = Counter(tuple(sorted(map(place, draw))) for draw in points), outcomes(defender)
    assert all(law[outcome] > 0 for outcome in seen)
    for size in (1, 2, 3):
        expected, observed = Counter(), Counter()
        for outcome, chance in law.items():
            for together in set(combinations(outcome, size)):
                expected[together] += chance
                observed[together] += seen[outcome]
        # The draws cannot be seeded. A right sampler fails less than once in a million runs.
        chances = np.minimum(1, list(expected.values()))
        low, high = binom.interval(1 - 1e-11, count, chances)
        counts = np.array([observed[together] for together in expected])
        assert ((low <= counts) & (counts <= high)).all()


def test_survival_and_pieces_are_exact(opened, defender):
    rng, attacks = random.Random(0), []
    for _ in range(30):
        quarters = product(NETWORK.arc_ends, pairwise((0, 0.25, 0.5, 0.75, 1)))
        share = rng.random()
        parts = [Part(arc, *ends) for arc, ends in quarters if rng.random() < share]
        attacks.append(Attack.from_pieces(NETWORK, [], parts, rng.sample([0, 1, 2, 4], rng.randrange(4))))
    page = opened(solution_of(NETWORK, defender, Attacker.from_weights((1, x) for x in attacks)))
    found = page.evaluate(
        "data.attacks.map((x) => new Attack(network, x)).map((x) => [defender.survival(x), x.pieceCount()])"
    )
    law = outcomes(defender)
    expected = [[survival(law, attack), count_pieces(NETWORK, attack)] for attack in attacks]
    assert np.array(found) == pytest.approx(np.array(expected), abs=1e-12)


def test_a_tried_attack_shows_the_payoff_that_python_gives(opened, defender):
    page = opened(solution_of(NETWORK, defender))
    page.evaluate("""["trying-tab", "arc-1", "arc-4"].forEach((id) => byId(id).click())""")
    attack = Attack(arcs=(1, 4), nodes=("c",))
    chance = survival(outcomes(defender), attack)
    assert page.inner_text("#connected") == "2 arcs, connected."
    assert page.inner_text("#trying .length") == "3 (37.5%)"
    assert page.inner_text("#trying .survival") == f"{100 * chance:.4g}%"
    assert page.inner_text("#trying .payoff") == f"{37.5 * chance:.4g}%"


def test_a_hundred_repelling_traps_neither_overflow_nor_repeat(opened):
    network = Network.from_arcs([(node, node + 1, 1) for node in range(150)])
    vectors = np.random.default_rng(0).normal(size=(150, 100)) * 1e4
    sites = tuple(map(OnStretch, range(150)))
    placement = Placement.repelling(sites, tuple(map(tuple, vectors.round().tolist())), 100)
    page = opened(solution_of(network, Defender((placement,), (1.0,))))
    assert len({point["arc"] for point in page.evaluate("defender.draw()")}) == 100
    left, whole = (np.linalg.slogdet(rows.T @ rows)[1] for rows in (vectors.round()[3:], vectors.round()))
    found = page.evaluate("defender.survival(Attack.ofArcs(network, [0, 1, 2]))")
    assert found == pytest.approx(math.exp(left - whole), rel=1e-9)
