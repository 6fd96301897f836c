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
    from lpgame._info import NetworkInfo, info
    from lpgame._input import read_network
    from lpgame._matrix import MatrixGame, matrix_game
    from lpgame._output.picture import plot
    from lpgame._output.sampling import SampledTrap, sample
    from lpgame._scoring import AttackerScore, DefenderScore, score_attacker, score_defender
    from lpgame._settings import Settings
    from lpgame._solution import Estimate, Solution
    from lpgame._solve import ContradictionError, Progress, solve
    from lpgame._studies.convergence import Convergence, converge
    from lpgame._studies.sweep import SweepRow, load_sweep, sweep
    from lpgame._validate import ValidationReport, ValidationRow, validate
    from lpgame._verify import BoundVerdict, Verification, verify
    from validation.known import Check

_NAMES_BY_MODULE = {
    "discretize.attacks": "Attack Attacker Part",
    "discretize.errors": "InputError",
    "discretize.grid": "Grid",
    "discretize.network": "Network",
    "discretize.placements": "Anywhere AtNode AtPoint Defender OnStretch Placement Spread",
    "lpgame._info": "NetworkInfo info",
    "lpgame._input": "read_network",
    "lpgame._matrix": "MatrixGame matrix_game",
    "lpgame._output.picture": "plot",
    "lpgame._output.sampling": "SampledTrap sample",
    "lpgame._scoring": "AttackerScore DefenderScore score_attacker score_defender",
    "lpgame._settings": "Settings",
    "lpgame._solution": "Estimate Solution",
    "lpgame._solve": "ContradictionError Progress solve",
    "lpgame._studies.convergence": "Convergence converge",
    "lpgame._studies.sweep": "SweepRow load_sweep sweep",
    "lpgame._validate": "ValidationReport ValidationRow validate",
    "lpgame._verify": "BoundVerdict Verification verify",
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
