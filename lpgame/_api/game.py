"""Networks and strategies, brought inside the package: lazy_loader follows only relative imports."""

# ruff: noqa: F403
from discretize.attacks import *
from discretize.errors import *
from discretize.grid import *
from discretize.network import *
from discretize.placements import *
