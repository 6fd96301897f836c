"""Where each node and arc goes on the page. Positions are complex numbers."""

from discretize.network import Network
from lpgame._views.layout.drawing import Drawing
from lpgame._views.layout.on_map import map_drawing
from lpgame._views.layout.schematic import schematic_drawing


def lay_out(network: Network) -> Drawing:
    """A map if enough nodes have coordinates, and otherwise a diagram built from the network's blocks."""
    network.require_connected()
    return (map_drawing(network) or schematic_drawing(network)).fitted()
