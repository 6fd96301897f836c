"""A convergence study as a table and as a picture."""

from typing import TYPE_CHECKING, Any

from lpgame._base.files import PathLike
from lpgame._base.text import counted, printable, shown_lower, shown_upper
from lpgame._result.convergence import ROUNDING_GAP, ConvergenceData, Level
from lpgame._views.pictures.figures import (
    BLUE,
    GREY,
    INK,
    LITERAL,
    VERMILION,
    check_picture_path,
    label,
    save_figure,
)
from lpgame._views.tables import text_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = {"uniform": BLUE, "adaptive": VERMILION}
_MARKERS = {"uniform": "o", "adaptive": "s"}
_SHORT_FRACTION = 10**6


def convergence_table(study: ConvergenceData) -> str:
    lines = [printable(_title(study)), *(f"note: {printable(text)}" for text in study.network.notices)]
    if (value := study.value) is not None:
        exactly = f"{value} = " if value.denominator < _SHORT_FRACTION else ""
        lines.append(f"V = {exactly}{float(value):.9g} by the paper; errors are relative to it")
    errors = [] if value is None else ["lower error", "upper error"]
    header = ["grid", "cells", "lower", "upper", "gap", "order", *errors, "seconds", "status"]
    lines += ["", text_table(header, map(_cells, study.levels)), ""]
    lines += [f"{grid}: {_verdict(study.ladder(grid), order)}" for grid, order in study.orders.items()]
    return "\n".join([*lines, *["interrupted"] * study.interrupted])


def _title(study: ConvergenceData) -> str:
    return f"{study.network.name}, {counted(study.traps, 'trap')}"


def _cells(level: Level) -> list[object]:
    errors = [f"{error:.2e}" for error in (level.lower_error, level.upper_error) if error is not None]
    bounds = [shown_lower(level.lower), shown_upper(level.upper), f"{level.gap:.2e}"]
    order = "-" if level.order is None else f"{level.order:.2f}"
    return [level.grid, level.cells, *bounds, order, *errors, f"{level.seconds:.3f}", level.status]


def _verdict(levels: list[Level], order: float | None) -> str:
    if order is not None:
        used = len({level.cells for level in levels if level.measures_grid})
        return f"observed order {order:.2f} (gap ~ cells^-order, fitted to {counted(used, 'grid')})"
    if levels[-1].gap < levels[0].gap and len({level.cells for level in levels}) == 1:
        return f"no order, since the gap fell with no need for more than {counted(levels[0].cells, 'cell')}"
    if any(level.gap <= ROUNDING_GAP for level in levels):
        return "no order, since the gap reaches the level of rounding"
    return "no order, since it takes two grids of different sizes that were solved in time"


def draw_convergence(study: ConvergenceData, path: PathLike | None) -> "Figure":
    if path is not None:
        check_picture_path(path)
    from lpgame._views.pictures.displayed import DisplayedFigure

    figure = DisplayedFigure(figsize=(9, 4.4), layout="constrained")
    by_cells, by_time = figure.subplots(1, 2, sharey=True)
    by_cells.set(xlabel="cells", ylabel="gap" if study.value is None else "gap and relative error")
    by_time.set(xlabel="seconds")
    for grid, order in study.orders.items():
        levels = [level for level in study.ladder(grid) if level.cells and level.gap > 0]
        name = f"{grid} gap" + ("" if order is None else f", order {order:.2f}")
        _draw(by_cells, grid, [level.cells for level in levels], levels, name)
        _draw(by_time, grid, [level.seconds for level in levels], levels, name)
    _draw_guide(by_cells, [level for level in study.levels if level.measures_grid])
    for axes in (by_cells, by_time):
        _dress(axes)
    if by_cells.get_legend_handles_labels()[0]:
        figure.legend(
            *by_cells.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
        )
    figure.suptitle(label(_title(study)), **LITERAL)
    if path is not None:
        save_figure(figure, path)
    return figure


def _draw(axes: "Axes", grid: str, places: list[float], levels: list[Level], name: str) -> None:
    if not levels:
        return
    colour, marker = _COLOURS[grid], _MARKERS[grid]
    points = list(zip(places, levels, strict=True))
    axes.plot(places, [level.gap for level in levels], color=colour, marker=marker, markersize=7, label=name)
    if late := [(x, level.gap) for x, level in points if level.cut_short]:
        axes.plot(*zip(*late, strict=True), marker, color=colour, mfc="white", label=f"{grid}, cut short")
    for side, shape, dashes in (("upper", "v", "--"), ("lower", "^", ":")):
        errors = [(x, getattr(level, f"{side}_error") or 0) for x, level in points]
        if shown := [(x, error) for x, error in errors if error > ROUNDING_GAP]:
            # Small dark markers stay visible where the error is the whole gap.
            style: dict[str, Any] = {"color": colour, "mfc": INK, "mew": 0, "markersize": 4.5, "linewidth": 1}
            axes.plot(*zip(*shown, strict=True), shape + dashes, label=f"{grid}, error of {side}", **style)


def _draw_guide(axes: "Axes", levels: list[Level]) -> None:
    """A line of order 2 that starts a little above the first level."""
    sizes = sorted({level.cells for level in levels})
    if len(sizes) > 1:
        height = 2 * levels[0].gap * levels[0].cells ** 2
        axes.plot(sizes, [height / size**2 for size in sizes], color=GREY, linewidth=0.8, label="order 2")


def _dress(axes: "Axes") -> None:
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    axes.set(xscale="log", yscale="log")
    left, right = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if right > 300 * left else (1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(linewidth=0.4, alpha=0.5)
    axes.spines[["top", "right"]].set_visible(False)
