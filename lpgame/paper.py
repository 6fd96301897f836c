"""The results of Lidbetter and Lin, "A Booby Trap Game" (arXiv:2412.01688).

Values are exact fractions on the scale of total length 1. A `network` is anything that `read_network` takes,
and the strategies on it are `Attacker` and `Defender` objects, which can be sampled and scored.
"""

import functools
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

from discretize.network import Network
from discretize.splits import Split
from lpgame._api.euclidean import EuclideanSolution, euclidean
from lpgame._networks.reading import read_network
from lpgame._result.settings import checked_settings
from validation.known import KnownResult, known_results
from validation.paper import centroids, lines, partitions, shapes, stars
from validation.paper import halves as _halves
from validation.paper.centroids import Centroid, centroid_bound
from validation.paper.lines import circle_value, line_value
from validation.paper.partitions import (
    BoxGame,
    bound_ratio,
    box_bound,
    box_game,
    merged_bound,
    partition_bound,
    subset_bound,
)
from validation.paper.polygons import PolygonAttacker, PolygonDefender
from validation.paper.stars import equal_branches_value, symmetric_star_value, three_arc_star_value
from validation.paper.uniform import euclidean_value, parts_guarantee

__all__ = [
    "BoxGame",
    "Centroid",
    "EuclideanSolution",
    "KnownResult",
    "PolygonAttacker",
    "PolygonDefender",
    "Split",
    "bound_ratio",
    "box_attacker",
    "box_bound",
    "box_game",
    "centroid",
    "centroid_bound",
    "centroid_defender",
    "circle_attacker",
    "circle_defender",
    "circle_value",
    "equal_branches_value",
    "euclidean",
    "euclidean_value",
    "halves",
    "is_two_connected",
    "line_attacker",
    "line_defender",
    "line_value",
    "merged_bound",
    "partition_attacker",
    "partition_bound",
    "parts_guarantee",
    "results",
    "st_numbering",
    "subset_bound",
    "symmetric_star_defender",
    "symmetric_star_value",
    "three_arc_star_defender",
    "three_arc_star_value",
]

_Options = ParamSpec("_Options")
_Result = TypeVar("_Result")


def _reading(
    function: Callable[Concatenate[Network, _Options], _Result],
) -> Callable[Concatenate[Any, _Options], _Result]:
    @functools.wraps(function)
    def on_any_network(network: Any, *arguments: _Options.args, **options: _Options.kwargs) -> _Result:
        return function(read_network(network), *arguments, **options)

    # Pickling and `help` look a function up in the module that it names.
    on_any_network.__module__ = __name__
    return on_any_network


def results(network: Any, traps: int = 1, *, seed: int = 0) -> list[KnownResult]:
    """Every result that applies to a network. Call a result's `attacker` or `defender` to build it."""
    settings = checked_settings(traps, seed=seed)
    return known_results(read_network(network), settings.traps, settings.seed)


circle_attacker = _reading(lines.circle_attacker)
circle_defender = _reading(lines.circle_defender)
line_attacker = _reading(lines.line_attacker)
line_defender = _reading(lines.line_defender)
is_two_connected = _reading(shapes.is_two_connected)
st_numbering = _reading(_halves.st_numbering)
halves = _reading(_halves.halves)
centroid = _reading(centroids.centroid)
centroid_defender = _reading(centroids.centroid_defender)
box_attacker = _reading(partitions.box_attacker)
partition_attacker = _reading(partitions.partition_attacker)
symmetric_star_defender = _reading(stars.symmetric_star_defender)
three_arc_star_defender = _reading(stars.three_arc_star_defender)
