"""What the picture of a solution shows."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from discretize.attacks import Attacker
from discretize.placements import Defender
from lpgame._base.fractions import short_fraction
from lpgame._base.text import counted, shown_lower, shown_upper
from lpgame._networks.builtins import is_builtin
from lpgame._result.solution import SolutionData
from lpgame._views.layout import lay_out
from lpgame._views.layout.drawing import Drawing
from lpgame._views.pictures.figures import label
from lpgame._views.pictures.marks import BLUES, REDS, draw_atoms, draw_attack, draw_bands, percent
from lpgame._views.pictures.placements import keeps_apart, show_placements, show_separation
from lpgame._views.pictures.profiles import Band, TrapProfile, attack_profile, trap_profile
from lpgame._views.pictures.sheet import Sheet
from lpgame._views.pictures.tuning import DETAIL
from lpgame._views.wording import likeliest_first


def solution_figure(solution: SolutionData) -> Figure:
    attacks = len(solution.attacker.attacks)
    apart = keeps_apart(solution.network, solution.defender)
    sheet = Sheet(
        lay_out(solution.network),
        attacks=min(attacks, DETAIL.attacks),
        overview=attacks > DETAIL.attacks,
        placements="large" if apart else "small" if solution.traps > 1 else None,
    )
    title = f"{label(solution.network.name, 40)} with {counted(solution.traps, 'trap')}"
    sheet.title(title, _bounds(solution))
    _show_defender(sheet, solution.defender)
    if apart:
        show_separation(sheet, solution.defender)
    elif solution.traps > 1:
        show_placements(sheet, solution.defender)
    _show_attacker(sheet, solution.attacker)
    return sheet.figure


def _bounds(solution: SolutionData) -> str:
    if solution.exact is not None and (value := short_fraction(solution.exact.value)):
        return f"V = {value}"
    digits = int(np.clip(2 - math.log10(max(solution.gap, 1e-9)), 4, 7))
    lower, upper = shown_lower(solution.lower, digits), shown_upper(solution.upper, digits)
    return f"V = {lower}" if lower == upper else f"{lower} ≤ V ≤ {upper}"


def _show_defender(sheet: Sheet, defender: Defender) -> None:
    traps = defender.traps
    what = "where the trap goes" if traps == 1 else "where the traps go, on average"
    sheet.heading(sheet.map, "Defender", what)
    panel = sheet.map_panel()
    profile = trap_profile(panel.network, defender, panel.steps())
    bands = [band._replace(value=band.value / traps) for band in profile.bands]
    bold = []
    if bands:
        top = _top_density(sheet.drawing, bands)
        bold = draw_bands(panel, bands, top, BLUES, 1.3)
        exceeded = max(band.value for band in bands) > 1.01 * top
        sheet.key(sheet.map, "density (1 = uniform)", BLUES, top, "", exceeded)
    draw_atoms(panel, profile.atoms, traps, bold)
    sheet.footnotes(sheet.map, _defender_notes(sheet.drawing, profile, traps))


def _defender_notes(drawing: Drawing, profile: TrapProfile, traps: int) -> list[str]:
    notes = []
    if profile.atoms:
        notes.append(f"Discs are atoms, with area by {'probability' if traps == 1 else 'expected traps'}.")
    if profile.blurred >= 0.005 * traps:
        notes.append(f"Light atoms ({percent(profile.blurred / traps)} in all) count as density.")
    if drawing.guessed:
        notes.append(f"Positions are guessed for {counted(drawing.guessed, 'node')}.")
    # A file's notices are about reading it, but a built-in's say what the network is.
    if is_builtin(drawing.network.name):
        notes += [f"{label(notice, 120)}." for notice in drawing.network.notices[:1]]
    return notes


def _show_attacker(sheet: Sheet, attacker: Attacker) -> None:
    shown = likeliest_first(attacker.probabilities, attacker.attacks)
    what = counted(len(shown), "attack")
    if len(shown) > DETAIL.attacks:
        shown = shown[: DETAIL.attacks - 1]
        what = f"likeliest {len(shown)} of {what} ({percent(sum(p for p, _ in shown))} in all)"
        _show_overview(sheet, attacker)
    sheet.heading(sheet.attacker, "Attacker", what)
    hollow = False
    for frame, (probability, attack) in zip(sheet.attacks, shown, strict=False):
        caption = f"p = {percent(probability)}, takes {percent(attack.share(sheet.drawing.network))}"
        hollow |= draw_attack(sheet.captioned_panel(frame, caption), attack)
    notes = ["Each has probability p and takes a share of the total length."]
    sheet.footnotes(sheet.attacker, notes + ["A hollow dot is a junction that it leaves out."] * hollow)


def _show_overview(sheet: Sheet, attacker: Attacker) -> None:
    panel = sheet.captioned_panel(sheet.attacks[-1], "all attacks together")
    bands = attack_profile(attacker, panel.steps())
    top = _round_up(max([1e-6, *(band.value for band in bands)]))
    draw_bands(panel, bands, top, REDS, 1.1)
    sheet.key(sheet.attacker, "chance of being taken", REDS, 100 * top, "%", exceeded=False)


def _top_density(drawing: Drawing, bands: Sequence[Band]) -> float:
    """The top of the density's scale. It is above 1, and a few sharp peaks do not stretch it."""
    values = np.array([band.value for band in bands])
    lengths = [drawing.drawn_lengths[arc] * (end - start) + 1e-12 for arc, start, end, _ in bands]
    usual = float(np.quantile(values, 0.97, weights=lengths, method="inverted_cdf"))
    return _round_up(max(1.5, min(values.max(), 1.5 * usual)))


def _round_up(value: float) -> float:
    """The least round number that is about as large as the value, or larger."""
    unit = 10.0 ** math.floor(math.log10(value))
    return unit * next(x for x in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if x * unit >= 0.995 * value)
