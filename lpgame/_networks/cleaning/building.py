"""The last stage: from a cleaned draft to a network."""

import re
from dataclasses import replace
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._base.text import counted
from lpgame._networks.cleaning.lengths import Measured, looks_geographic
from lpgame._networks.drafts.draft import ARC_NAMES, is_blank, with_notices
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import listed


def build(draft: Measured) -> Network:
    options, rows = draft.options, draft.rows
    used = {ends[row] for ends in (draft.tails, draft.heads) for row in rows}
    if isolated := [node for node in draft.nodes if node not in used]:
        draft = draft.noting(f"dropped {counted(len(isolated), 'isolated node')}: {listed(isolated, 5)}")
    unstated = "node table" in draft.graph and not (draft.system.name or options.crs)
    if unstated and draft.positions and looks_geographic(draft):
        draft = draft.noting("the nodes' x and y may be longitude and latitude; if so, use --crs EPSG:4326")
    names = draft.find(*ARC_NAMES)
    title = draft.graph.get("name")
    network = Network.from_arcs(
        ((draft.tails[row], draft.heads[row], draft.lengths[row]) for row in rows),
        coordinates=dict(draft.positions),
        name=title if isinstance(title, str) and title else "network",
        unit=draft.unit,
        arc_names=_unless_empty([_arc_name(names[row]) for row in rows] if names else []),
        geometry=_unless_empty([draft.lines[row] for row in rows] if draft.lines else []),
        crs=draft.system.name if draft.positions else None,
        notices=draft.notices,
    )
    if draft.drawn and not (options.crossings and options.snap) and len(network.components) > 1:
        hint = "lines join only at shared vertices; --crossings and --snap DISTANCE join more"
        network = with_notices(network, hint)
    return _largest_component(network) if options.largest_component else network


def adjusted(network: Network, options: Options) -> Network:
    """A finished network, such as a built-in, with the options that still apply to it."""
    options.refuse_line_options()
    options.refuse(("nodes", "node_names"), "a finished network")
    if options.length not in (None, "length"):
        raise InputError(
            f"{network.name} has its own lengths, and no attribute {options.length!r} for --length"
        )
    if options.unit_lengths:
        notices = (*network.notices, "every arc has length 1")
        network = replace(network, lengths=(1.0,) * network.arc_count, unit=None, notices=notices)
    return _largest_component(network) if options.largest_component else network


def _largest_component(network: Network) -> Network:
    kept, *others = network.components
    if not others:
        return network
    lost = network.length_of(arc for component in others for arc in component)
    notice = (
        f"kept the largest component and dropped {counted(len(others), 'other')}:"
        f" {counted(network.arc_count - len(kept), 'arc')} of length {lost:.6g}"
        f"{f' {network.unit}' if network.unit else ''}, {100 * lost / network.total_length:.3g}% of the total"
    )
    places = zip(network.nodes, network.coordinates or (), strict=False)
    return Network.from_arcs(
        (network.arcs[arc] for arc in kept),
        coordinates={node: place for node, place in places if place is not None},
        name=network.name,
        unit=network.unit,
        arc_names=network.arc_names and _unless_empty([network.arc_names[arc] for arc in kept]),
        geometry=network.geometry and _unless_empty([network.geometry[arc] for arc in kept]),
        crs=network.crs,
        notices=(*network.notices, notice),
    )


def _arc_name(value: Any) -> str | None:
    if isinstance(value, str) and re.fullmatch(r"\[['\"].*['\"]\]", value):
        value = re.split(r"['\"], ['\"]", value[2:-2])
    if isinstance(value, list | tuple):  # OSMnx lists the names of the ways that it joined.
        return " / ".join(map(str, value)) or None
    return None if is_blank(value) else " ".join(str(value).replace("\0", "").split()) or None


def _unless_empty(values: list[Any]) -> tuple[Any, ...] | None:
    return tuple(values) if any(value is not None for value in values) else None
