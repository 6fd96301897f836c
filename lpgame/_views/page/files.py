"""Which file `plot` writes: a picture or the page."""

from pathlib import Path

from discretize.errors import InputError
from lpgame._base.files import PathLike, check_writable, write_atomically
from lpgame._result.solution import SolutionData


def is_page(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (".html", ".htm")


def check_plot_path(path: PathLike) -> None:
    """Raise now, before any long work, unless a solution's picture or page could be written to `path`."""
    if not is_page(path) and Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"cannot draw {path}: the file's name must end in .png, .svg, .pdf or .html")
    check_writable(path)


def save_page(solution: SolutionData, path: PathLike) -> None:
    from lpgame._views.page.document import page_html

    write_atomically(path, page_html(solution))
