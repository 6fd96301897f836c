"""A figure that a notebook displays, although pyplot was never imported."""

from matplotlib.figure import Figure

from lpgame._views.pictures.figures import figure_bytes


class DisplayedFigure(Figure):
    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", 110)
