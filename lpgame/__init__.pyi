# isort: skip_file
from . import paper as paper
from ._api.game import Network as Network, Grid as Grid, InputError as InputError
from ._api.game import Attack as Attack, Attacker as Attacker, Part as Part
from ._api.game import Defender as Defender, Placement as Placement, Repulsion as Repulsion, Spread as Spread
from ._api.game import Anywhere as Anywhere, AtNode as AtNode, AtPoint as AtPoint, OnStretch as OnStretch
from ._api.info import NetworkInfo as NetworkInfo, info as info
from ._api.picture import plot as plot
from ._api.sampling import sample as sample
from ._api.scoring import AttackerScore as AttackerScore, DefenderScore as DefenderScore
from ._api.scoring import score_attacker as score_attacker, score_defender as score_defender
from ._api.solution import Solution as Solution
from ._api.solve import ContradictionError as ContradictionError, Progress as Progress, solve as solve
from ._api.validate import ValidationReport as ValidationReport, ValidationRow as ValidationRow
from ._api.validate import validate as validate
from ._api.verify import BoundVerdict as BoundVerdict, Verification as Verification, verify as verify
from ._networks.reading import read_network as read_network
from ._result.exact import Exact as Exact
from ._result.sampled_trap import SampledTrap as SampledTrap
from ._result.settings import Settings as Settings
from ._result.solution import Check as Check, Estimate as Estimate
from ._solvers.matrix import MatrixGame as MatrixGame, matrix_game as matrix_game
from ._studies.convergence import Convergence as Convergence, converge as converge
from ._studies.sweep import SweepRow as SweepRow, load_sweep as load_sweep, sweep as sweep

__version__: str
