"""The names that people and programs give to columns, attributes and units."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144, "cm": 0.01, "mm": 0.001}
_SPELLINGS = {
    "m": "meter meters metre metres",
    "km": "kms kilometer kilometers kilometre kilometres",
    "mi": "mile miles",
    "ft": "foot feet",
    "yd": "yard yards",
}
UNITS = {unit: unit for unit in METRES} | {
    w: unit for unit, words in _SPELLINGS.items() for w in words.split()
}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_LENGTH = _set(
    "length lengths len leng distance distances dist stlength lange laenge longueur lunghezza lengte"
    " longitud comprimento distanz distancia distanza entfernung afstand"
)
TOTALS = _set("total totals sum subtotal summe gesamt")
_NOT_LENGTH = _set("id no code name type unit units class source to from max min")
_NODE = _set("node nodes vertex junction room point station city place id name no osmid")
_END_PAIRS = [
    tuple(pair.split("/"))
    for pair in _set(
        "from/to source/target source/destination source/dest source/sink src/dst src/dest src/tgt u/v i/j"
        " tail/head start/end begin/end start/finish origin/destination orig/dest init/term first/second"
        " f/t a/b 1/2 von/nach de/a de/vers desde/hasta origen/destino van/naar"
    )
]
_NODE_SUFFIX = re.compile("(?:" + "|".join(sorted(_NODE, key=lambda word: (-len(word), word))) + ")")
_WORD = re.compile(r"[^\W\d_]+|\d+")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """The words of a name in lower case without accents: "edgeLänge (m)" gives edge, lange, m."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return tuple(_WORD.findall(plain.casefold()))


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """The name without case, accents, spaces or punctuation."""
    return "".join(words(name))


def is_length(name: str) -> bool:
    """Whether a column of this name plausibly holds the lengths."""
    parts, joined = words(name), key(name)
    if joined in _LENGTH or joined in ("weight", "weights") or _joined_unit(joined):
        return True
    if len(parts) == 1:
        return joined in UNITS and joined != "m"
    return len(parts) <= 4 and not _LENGTH.isdisjoint(parts) and _NOT_LENGTH.isdisjoint(parts)


def unit_in(name: str) -> str | None:
    """The unit that a column's name states, as in length_km."""
    parts = words(name)
    if not parts or "per" in parts or "/" in name:
        return None
    return UNITS.get(parts[-1]) or _joined_unit(key(name))


def _joined_unit(joined: str) -> str | None:
    for start in ("length", "distance", "len", "dist"):
        if joined.startswith(start) and joined[len(start) :] in UNITS:
            return UNITS[joined[len(start) :]]
    return None


def matching(wanted: str, names: Iterable[str]) -> list[str]:
    """The names that the user may mean by `wanted`: itself, or else those that differ only in case."""
    listed = list(names)
    folded = unicodedata.normalize("NFC", wanted).strip().casefold()
    return [name for name in listed if name == wanted] or [n for n in listed if n.casefold() == folded]


def end_columns(names: Sequence[str]) -> list[tuple[int, int]]:
    """Each pair of columns named as an arc's nodes are, like from_node_id and to_node_id."""
    found: dict[tuple[str, str], list[int]] = {}
    for column, name in enumerate(names):
        joined = key(name)
        side = joined if joined in ("from", "to") else _NODE_SUFFIX.sub("", joined)
        if side in ("1", "2") and side == joined:
            continue
        if re.fullmatch("[nv][12]|end[12ab]", side):
            side = side[-1]
        found.setdefault((side, joined.replace(side, "", 1)), []).append(column)
    return sorted(
        (tail, head)
        for (side, rest), tails in found.items()
        for first, second in _END_PAIRS
        if side == first
        for tail in tails[:2]
        for head in found.get((second, rest), ())[:2]
    )


def listed(names: Iterable[object], most: int = 12) -> str:
    """Some of the names, for a message."""
    shown = [f"{name!s:.40}" for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
