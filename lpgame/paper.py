"""The results of Lidbetter and Lin, "A Booby Trap Game" (arXiv:2412.01688).

Values are exact fractions on the scale of total length 1. Strategies are `lpgame.Attacker` and
`lpgame.Defender` objects, which can be sampled and scored.
"""

from discretize.splits import Split as Split
from lpgame._api.euclidean import EuclideanSolution as EuclideanSolution
from lpgame._api.euclidean import euclidean as euclidean
from lpgame._api.paper_on_networks import reading as _reading
from lpgame._api.paper_on_networks import results as results
from validation.known import KnownResult as KnownResult
from validation.paper import centroids as _centroids
from validation.paper import halves as _halves
from validation.paper import lines as _lines
from validation.paper import partitions as _partitions
from validation.paper import shapes as _shapes
from validation.paper import stars as _stars
from validation.paper.centroids import Centroid as Centroid
from validation.paper.centroids import centroid_bound as centroid_bound
from validation.paper.lines import circle_value as circle_value
from validation.paper.lines import line_value as line_value
from validation.paper.partitions import BoxGame as BoxGame
from validation.paper.partitions import bound_ratio as bound_ratio
from validation.paper.partitions import box_bound as box_bound
from validation.paper.partitions import box_game as box_game
from validation.paper.partitions import merged_bound as merged_bound
from validation.paper.partitions import partition_bound as partition_bound
from validation.paper.partitions import subset_bound as subset_bound
from validation.paper.polygons import PolygonAttacker as PolygonAttacker
from validation.paper.polygons import PolygonDefender as PolygonDefender
from validation.paper.stars import equal_branches_value as equal_branches_value
from validation.paper.stars import symmetric_star_value as symmetric_star_value
from validation.paper.stars import three_arc_star_value as three_arc_star_value
from validation.paper.uniform import euclidean_value as euclidean_value
from validation.paper.uniform import parts_guarantee as parts_guarantee

circle_attacker = _reading(_lines.circle_attacker)
circle_defender = _reading(_lines.circle_defender)
line_attacker = _reading(_lines.line_attacker)
line_defender = _reading(_lines.line_defender)
is_two_connected = _reading(_shapes.is_two_connected)
st_numbering = _reading(_halves.st_numbering)
halves = _reading(_halves.halves)
centroid = _reading(_centroids.centroid)
centroid_defender = _reading(_centroids.centroid_defender)
box_attacker = _reading(_partitions.box_attacker)
partition_attacker = _reading(_partitions.partition_attacker)
symmetric_star_defender = _reading(_stars.symmetric_star_defender)
three_arc_star_defender = _reading(_stars.three_arc_star_defender)

__all__ = [name for name in dir() if not name.startswith("_")]
