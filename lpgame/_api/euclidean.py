"""The game on a polygon (Theorem 1), with its cross-check by LP."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from shapely import Geometry

from lpgame._networks.polygons import read_polygon
from lpgame._result.settings import MOST_TRAPS, whole_number
from validation.paper import box_lp, uniform
from validation.paper.polygons import (
    AREA_TOLERANCE,
    PolygonAttacker,
    PolygonDefender,
    area_shares,
    equal_parts,
)

MOST_PARTS = 10_000
_DEFAULT_TAKEN = 4
_LP_TOLERANCE = 10 * AREA_TOLERANCE


@dataclass(frozen=True, repr=False)
class EuclideanSolution:
    """The game on a polygon, on the scale of total area 1.

    Attributes
    ----------
    polygon : shapely.Geometry
        The region as it was read.
    traps : int
        The defender's number of traps, k.
    value : Fraction
        The value of the game, k^k / (k + 1)^(k + 1).
    guarantee : Fraction
        What `attacker` earns, which tends to `value` with more parts.
    attacker : PolygonAttacker
        Takes some of the equal parts at random.
    defender : PolygonDefender
        Sets uniform traps, and concedes exactly `value`.
    lp_value : float
        The value of the game on the parts, by LP.
    lp_reduced : bool
        Whether that LP was reduced by symmetry, and not the whole matrix.
    notices : tuple of str
        What reading the polygon assumed.

    Notes
    -----
    This is Theorem 1 of the paper.
    """

    polygon: Geometry
    traps: int
    value: Fraction
    guarantee: Fraction
    attacker: PolygonAttacker
    defender: PolygonDefender
    lp_value: float
    lp_reduced: bool
    notices: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether the LP finds the attacker's guarantee, and that is at most the value."""
        agrees = abs(self.lp_value - self.guarantee) <= _LP_TOLERANCE * self.guarantee
        return agrees and self.guarantee <= self.value

    def __repr__(self) -> str:
        bounds = f"value={float(self.value)!r}, guarantee={float(self.guarantee)!r}"
        return f"EuclideanSolution(traps={self.traps}, parts={len(self.attacker.parts)}, {bounds})"


def euclidean(polygon: Any = None, traps: int = 1, *, parts: int | None = None) -> EuclideanSolution:
    """Solve the game in which the attacker takes any measurable subset of a polygon.

    Parameters
    ----------
    polygon : shapely.Geometry, str, dict or path-like, optional
        A geometry, WKT, GeoJSON or a file of either. It may have holes and several pieces. The default is
        the unit square.
    traps : int, default 1
        The defender's number of traps, k.
    parts : int, optional
        The number m > k of equal parts that the attacker draws from. The default is 4 (k + 1).

    Returns
    -------
    EuclideanSolution
        The exact value, both strategies, and a cross-check by LP.

    Notes
    -----
    This is Theorem 1 of the paper. The value does not depend on the shape.

    Examples
    --------
    >>> from lpgame import paper
    >>> game = paper.euclidean("POLYGON ((0 0, 4 0, 0 3, 0 0))", traps=2)
    >>> str(game.value), game.passed
    ('4/27', True)
    """
    k = whole_number(traps, "the number of traps", 1, MOST_TRAPS)
    m = _DEFAULT_TAKEN * (k + 1) if parts is None else parts
    m = whole_number(m, "the number of parts", k + 1, MOST_PARTS)
    region, notices = read_polygon(polygon)
    attacker = PolygonAttacker(equal_parts(region, m), uniform.parts_to_take(k, m))
    reduced = not box_lp.fits_whole_matrix(m, k)
    lp = box_lp.equal_boxes_value(m, k) if reduced else box_lp.any_boxes_value(area_shares(attacker.parts), k)
    value, defender = uniform.euclidean_value(k), PolygonDefender(region, k)
    return EuclideanSolution(
        region, k, value, attacker.guarantee(k), attacker, defender, lp, reduced, notices
    )
