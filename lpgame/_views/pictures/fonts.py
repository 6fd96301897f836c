"""Text that is drawn as it is written, in whichever installed fonts have its letters."""

from functools import lru_cache
from typing import Any

import matplotlib
from matplotlib import font_manager

from lpgame._views.pictures.figures import LITERAL


def text_style(text: str) -> dict[str, Any]:
    """Keyword arguments for a matplotlib text that may hold a user's words."""
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    extra = {_family_with(char) for char in text if not usual.get_char_index(ord(char))}
    return {**LITERAL, "family": [*matplotlib.rcParams["font.family"], *sorted(filter(None, extra))]}


@lru_cache(maxsize=4096)
def _family_with(char: str) -> str | None:
    return next((family for family, letters in _installed().items() if ord(char) in letters), None)


@lru_cache(maxsize=1)
def _installed() -> dict[str, frozenset[int]]:
    """The letters of each upright family. The Last Resort font only has boxes."""
    families: dict[str, frozenset[int]] = {}
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda x: ("Sans" not in x.name, x.name)):
        if entry.name not in families and entry.style == "normal" and "Last" not in entry.name:
            try:
                font = font_manager.get_font(entry.fname)
            except (OSError, RuntimeError):
                continue
            if font.scalable and "Emoji" not in entry.name:
                families[entry.name] = frozenset(font.get_charmap())
    return families
