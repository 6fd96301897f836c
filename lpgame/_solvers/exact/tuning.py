"""The numbers that steer the search for an exact value. The checker has the last word, whatever they are."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class ExactEffort:
    """How far one search may go."""

    arcs: float  # the most arcs of a network, all of which the checker reads
    gap: float  # the widest gap between the bounds at which it starts
    core_arcs: float  # the most arcs that are left after folding
    gates: int  # the most gates of a block's circuit
    attacks: float  # the most attacks of a mix that is turned into fractions
    work: float  # steps, each counted as `overhead` plus its number of unknowns
    rounds: int  # times that the cells are cut further
    patience: int  # rounds in a row that may fail to halve the mass that is missing
    gaps: tuple[float, ...]  # the gaps to which the game is solved again, for a better attacker


@dataclass(frozen=True)
class ExactTuning:
    """Tolerances are in probability, or in length on the scale of total length 1."""

    noise: float = 2e-11  # a shortfall or a mass that the programme cannot tell from zero
    gain: float = 1e-12  # an attack must earn this much over the value to count
    loss: float = 1e-15  # how far a front may be lowered; with any, a small circuit needs no compiling
    tight: float = 1e-9  # a row with less slack is taken to be an equation
    free: float = 3e-8  # a mass that can move this far is rounded to a simple fraction
    rough: float = 0.25  # the relative error in a shortfall that is good enough to choose cuts by
    overhead: int = 20  # what a step costs whatever its size, in unknowns
    roundings: int = 24  # simple fractions tried for one mass
    replies: int = 6  # attacks taken from one best response
    first_tangents: int = 120  # tangents to the curve, evenly spaced in length, until more are needed
    most_tangents: int = 30_720  # closer ones would drown the slopes in the programme's tolerance
    newton_steps: int = 100  # steps that move the attacks' ends, at most
    passes: int = 6  # times that the attacks' weights and ends are improved in turn
    denominator: int = 5000  # the largest of an attack's weight, or of its length in whole units


CHEAP = ExactEffort(2000, 1e-4, 40, 400, 30, 12_000, 5, 3, ())
THOROUGH = ExactEffort(math.inf, math.inf, 5000, 100_000, math.inf, math.inf, 40, 8, (1e-7, 1e-9))
EXACT = ExactTuning()
