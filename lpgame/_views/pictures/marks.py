"""Strategies drawn on panels."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap

from discretize.attacks import Attack
from discretize.placements import AtNode, Point
from lpgame._views.layout.curves import Points
from lpgame._views.pictures.figures import BLUE, GREY, INK, ORANGE, VERMILION, label
from lpgame._views.pictures.labels import Label
from lpgame._views.pictures.panel import Panel
from lpgame._views.pictures.profiles import Band
from lpgame._views.pictures.tuning import DETAIL, FONTS

# Both ramps darken steadily, so they also read in grey.
BLUES = LinearSegmentedColormap.from_list("traps", ["#BFE0F5", "#56B4E9", BLUE, "#06264D"])
REDS = LinearSegmentedColormap.from_list("attacks", ["#FBDDB5", "#F0A04B", VERMILION, "#5E1F00"])


def percent(share: float) -> str:
    if 0 < share < 0.0005:
        return "<0.1%"
    return f"{share:.1%}".replace(".0%", "%")


def draw_bands(
    panel: Panel, bands: Sequence[Band], top: float, colours: Colormap, boldest: float
) -> list[Points]:
    """Draw and return lines that grow darker and wider with their value, up to `top` and `boldest` pens."""
    shown = sorted(
        (x for x in bands if x.value > DETAIL.faintest * top and panel.network.lengths[x.arc]),
        key=lambda x: x.value,
    )
    heights = np.minimum([band.value / top for band in shown], 1)
    pen = panel.pen_for(sum(panel.drawing.drawn_lengths[x.arc] * (x.end - x.start) for x in shown))
    widths = pen * (0.35 + (boldest - 0.35) * heights)
    lines = [panel.drawing.stretch(*band[:3]) for band in shown]
    # Round ends underneath fill the seams and corners, wherever two bands meet.
    meeting: dict[tuple[int, float] | int, list[tuple[float, complex]]] = defaultdict(list)
    for (arc, start, end, _), line, height in zip(shown, lines, heights, strict=True):
        for share, position in ((start, line[0]), (end, line[-1])):
            node = (panel.network.heads if share else panel.network.tails)[arc]
            meeting[node if share in (0, 1) else (arc, share)].append((height, position))
    joints = [sorted(ends, key=lambda end: end[0])[-2] for ends in meeting.values() if len(ends) > 1]
    if joints:
        lower = np.array([height for height, _ in joints])
        diameters = pen * (0.35 + (boldest - 0.35) * lower)
        panel.dots([position for _, position in joints], diameters, colours(lower), zorder=1.5)
    panel.lines(lines, colors=colours(heights), linewidths=widths, zorder=2)
    return lines


def draw_atoms(
    panel: Panel, atoms: Sequence[tuple[Point, float]], traps: int, bold: Sequence[Points]
) -> None:
    """Discs with areas in proportion to their masses, then the nodes, and labels that avoid `bold`."""
    heaviest = max([0.25, *(mass for _, mass in atoms)])
    diameters = [max(2.6, (9 + 1.6 * panel.pen) * math.sqrt(mass / heaviest)) for _, mass in atoms]
    positions = [panel.drawing.position(point) for point, _ in atoms]
    panel.dots(positions, diameters, ORANGE, edgecolors=INK, linewidths=0.6, zorder=4)
    names = _names_by_position(panel)
    plain = [position for position in names if position not in positions]
    panel.dots(plain, max(2.5, 0.75 * panel.pen), INK, edgecolors="white", linewidths=0.5, zorder=3)
    labels = []
    for rank, ((point, mass), position, diameter) in enumerate(zip(atoms, positions, diameters, strict=True)):
        if rank < DETAIL.labelled_atoms and mass >= 0.005:
            text = percent(mass) if traps == 1 else f"{mass:.2f}"
            if isinstance(point, AtNode) and (position in names or rank < DETAIL.named_atoms):
                name = names.pop(position, label(point.node, DETAIL.longest_name))
                text = f"{'node ' * name.isdigit()}{name}: {text}"
            labels.append(Label(position, text, max(diameter / 2, 0.6 * panel.pen), needed=rank == 0))
    radii = {position: diameter / 2 for position, diameter in zip(positions, diameters, strict=True)}
    labels += [Label(at, name, max(radii.get(at, 1.5), 0.6 * panel.pen)) for at, name in names.items()]
    panel.label(labels, FONTS.labels[len(labels) > DETAIL.few_labels], bold)


def draw_attack(panel: Panel, attack: Attack) -> bool:
    """Draw the attack, and return whether it has a hollow dot: a junction that it touches but leaves out."""
    network, drawing = panel.network, panel.drawing
    parts = attack.intervals()
    pen = panel.pen_for(sum(drawing.drawn_lengths[arc] * (end - start) for arc, start, end in parts))
    panel.like_lines([drawing.stretch(*part) for part in parts], colors=VERMILION, linewidths=pen, zorder=2)
    held = attack.points(network)
    panel.dots(drawing.nodes[[network.node_index[name] for name in attack.nodes]], pen, VERMILION)
    touched = {network.tails[arc] for arc, start, _ in parts if start == 0}
    touched |= {network.heads[arc] for arc, _, end in parts if end == 1}
    open_ends = drawing.junctions - held
    left_out = [node for node in touched if network.point_of[node] in open_ends]
    if len(left_out) > DETAIL.hollow_dots and pen < 1.5:
        return False  # So many dots would hide the attack.
    hollow = {"edgecolors": VERMILION, "linewidths": min(0.9, 0.5 * pen), "zorder": 3}
    panel.dots(drawing.nodes[left_out], max(2.6, 1.3 * pen), "white", **hollow)
    return bool(left_out)


def draw_traps(panel: Panel, points: Sequence[Point]) -> None:
    """A diamond for each trap, with a count where several share a position."""
    positions = [panel.drawing.position(point) for point in points]
    diameter = min(5.0, max(3.0, max(14, panel.scale / 8) / math.sqrt(len(points))))
    panel.like_lines(
        panel.drawing.lines, colors=GREY, linewidths=np.clip(panel.pen / 5, 0.15, 0.7), alpha=0.5
    )
    panel.dots(positions, diameter, BLUE, marker="D", edgecolors="white", linewidths=0.5)
    shared = [Label(at, str(count), diameter) for at, count in Counter(positions).items() if count > 1]
    panel.label(shared, FONTS.labels[1])


def _names_by_position(panel: Panel) -> dict[complex, str]:
    """The label of each position, if the nodes are few enough to name."""
    if len(panel.network.nodes) > DETAIL.named_nodes:
        return {}
    together = defaultdict(list)
    for name, position in zip(panel.network.nodes, panel.drawing.nodes.tolist(), strict=True):
        together[position].append(label(name, DETAIL.longest_name))
    return {position: _joined(names) for position, names in together.items()}


def _joined(names: list[str]) -> str:
    listed = ", ".join(names)
    return listed if len(listed) <= DETAIL.longest_name else f"{names[0]} +{len(names) - 1}"
