"""How a defender's traps keep apart, which their expected numbers do not show."""

from itertools import pairwise

import numpy as np

from discretize.attacks import Attack, Part
from discretize.determinants import RowLaw
from discretize.network import Floats, Network
from discretize.placements import AtNode, AtPoint, OnStretch, Placement, Repulsion, weighted_spots

_ROUNDING = 1e-6
_MOST_SHARED = 0.25


def strata_of(network: Network, placement: Placement) -> list[list[Part]]:
    """The stretches of each trap that is not fixed, if those divide the network among themselves, or else [].

    Neighbouring strata may share the stretch in which their border falls.
    """
    moving = [trap for trap in placement.traps if not isinstance(trap, AtNode | AtPoint)]
    if placement.coupled or placement.repulsion or len(moving) < 2:
        return []
    strata = []
    for trap in moving:
        spots = [spot for weight, spot in weighted_spots(trap) if weight]
        strata.append([Part(x.arc, *sorted((x.start, x.end))) for x in spots if isinstance(x, OnStretch)])
        if len(strata[-1]) < len(spots):
            return []
    listed = [part for stratum in strata for part in stratum]
    distinct = sorted(set(listed))
    covered, total = (Attack(parts=tuple(parts)).share(network) for parts in (distinct, listed))
    overlap = any(a.arc == b.arc and a.end > b.start + _ROUNDING for a, b in pairwise(distinct))
    return strata if covered > 1 - _ROUNDING and total < 1 + _MOST_SHARED and not overlap else []


def chances_given(repulsion: Repulsion, traps: int, site: int) -> Floats:
    """The probability that each other site is chosen, given that `site` is. It must have a chance itself.

    A determinant is the length of one row times that of the others projected off it, so the other traps
    repel each other by the projected vectors.
    """
    vectors = np.array(repulsion.vectors, float)
    if vectors.shape[1] == traps:
        vectors = np.linalg.qr(vectors).Q  # The same law, whatever the scales of the columns.
    across = np.linalg.svd(vectors[[site]]).Vh[1:]
    projected = vectors @ across.T
    projected[site] = 0
    return RowLaw(projected.tolist(), traps - 1).marginal()
