"""Networks from whatever the user has."""

from typing import Any

from discretize.network import Network
from lpgame._builtins import builtin


def read_network(source: Any) -> Network:
    """The network that `source` gives: a `Network`, a built-in's name or a list of arcs."""
    if isinstance(source, Network):
        return source
    return builtin(source) if isinstance(source, str) else Network.from_arcs(source)
