"""Proven bounds and strategies for the booby trap game of Lidbetter and Lin.

The names here and in `lpgame.paper` are the public interface. They load on first use, so that importing
the package and `lpgame --help` stay quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from discretize.attacks import Attack, Attacker, Part
    from discretize.errors import InputError
    from discretize.grid import Grid
    from discretize.network import Network
    from discretize.placements import Anywhere, AtNode, AtPoint, Defender, OnStretch, Placement, Spread
    from lpgame import paper
    from lpgame._api.info import NetworkInfo, info
    from lpgame._api.picture import plot
    from lpgame._api.sampling import SampledTrap, sample
    from lpgame._api.scoring import AttackerScore, DefenderScore, score_attacker, score_defender
    from lpgame._api.solution import Estimate, Solution
    from lpgame._api.solve import ContradictionError, Progress, solve
    from lpgame._api.validate import ValidationReport, ValidationRow, validate
    from lpgame._api.verify import BoundVerdict, Verification, verify
    from lpgame._networks.reading import read_network
    from lpgame._result.settings import Settings
    from lpgame._solvers.matrix import MatrixGame, matrix_game
    from lpgame._studies.convergence import Convergence, converge
    from lpgame._studies.sweep import SweepRow, load_sweep, sweep
    from validation.known import Check

_NAMES_BY_MODULE = {
    "discretize.attacks": "Attack Attacker Part",
    "discretize.errors": "InputError",
    "discretize.grid": "Grid",
    "discretize.network": "Network",
    "discretize.placements": "Anywhere AtNode AtPoint Defender OnStretch Placement Spread",
    "lpgame._api.info": "NetworkInfo info",
    "lpgame._networks.reading": "read_network",
    "lpgame._solvers.matrix": "MatrixGame matrix_game",
    "lpgame._api.picture": "plot",
    "lpgame._api.sampling": "SampledTrap sample",
    "lpgame._api.scoring": "AttackerScore DefenderScore score_attacker score_defender",
    "lpgame._result.settings": "Settings",
    "lpgame._api.solution": "Estimate Solution",
    "lpgame._api.solve": "ContradictionError Progress solve",
    "lpgame._studies.convergence": "Convergence converge",
    "lpgame._studies.sweep": "SweepRow load_sweep sweep",
    "lpgame._api.validate": "ValidationReport ValidationRow validate",
    "lpgame._api.verify": "BoundVerdict Verification verify",
    "validation.known": "Check",
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}

__all__ = [
    "Anywhere",
    "AtNode",
    "AtPoint",
    "Attack",
    "Attacker",
    "AttackerScore",
    "BoundVerdict",
    "Check",
    "ContradictionError",
    "Convergence",
    "Defender",
    "DefenderScore",
    "Estimate",
    "Grid",
    "InputError",
    "MatrixGame",
    "Network",
    "NetworkInfo",
    "OnStretch",
    "Part",
    "Placement",
    "Progress",
    "SampledTrap",
    "Settings",
    "Solution",
    "Spread",
    "SweepRow",
    "ValidationReport",
    "ValidationRow",
    "Verification",
    "converge",
    "info",
    "load_sweep",
    "matrix_game",
    "paper",
    "plot",
    "read_network",
    "sample",
    "score_attacker",
    "score_defender",
    "solve",
    "sweep",
    "validate",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name == "paper":
        return importlib.import_module("lpgame.paper")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'lpgame' has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
