"""What all pictures share: colours, labels and files. Importing this does not import matplotlib."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from discretize.errors import InputError
from lpgame._base.files import PathLike, check_writable, write_atomically
from lpgame._base.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
INK, GREY, LIGHT_GREY = "#222222", "#707070", "#BDBDBD"

# Keyword arguments for any matplotlib text that holds a user's words, so that `$x$` is not typeset.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}

_DOTS_PER_INCH = 200
# Dates are left out, so that a file changes only when its picture does.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# Journals refuse the default Type 3 fonts. An SVG file keeps its text as text, and the salt fixes its ids.
_WHILE_SAVING: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "lpgame",
    "savefig.bbox": "standard",
}


def check_picture_path(path: PathLike) -> None:
    """Raise now, before any long work, if a picture could not be written to `path`."""
    if _format(path) not in _METADATA:
        raise InputError(f"cannot draw {path}: the file's name must end in .png, .svg or .pdf")
    check_writable(path)


def save_figure(figure: "Figure", path: PathLike) -> None:
    """Write the figure atomically, in the format that the file's extension names."""
    check_picture_path(path)
    write_atomically(path, figure_bytes(figure, _format(path)))


def figure_bytes(figure: "Figure", kind: str, dots_per_inch: int = _DOTS_PER_INCH) -> bytes:
    """The figure as the content of a "png", "svg" or "pdf" file."""
    import matplotlib

    buffer = io.BytesIO()
    with matplotlib.rc_context(_WHILE_SAVING), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(buffer, format=kind, dpi=dots_per_inch, metadata=_METADATA[kind])
    return buffer.getvalue()


def label(text: object, longest: int = 60) -> str:
    """A user's text on one line, shortened in the middle if it is long. Draw it with `LITERAL`."""
    shown = "".join(char for char in printable(text) if char not in "\ufffe\uffff")  # XML forbids these.
    if len(shown) <= longest:
        return shown
    half = (longest - 1) // 2
    return f"{shown[: longest - 1 - half]}…{shown[-half:]}"


def _format(path: PathLike) -> str:
    return Path(path).suffix.lower().removeprefix(".")
