"""The numbers that shape a picture. Sizes are in points, and a complex one is across and down."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SheetTuning:
    """Where things go in the figure."""

    width: float = 648
    """Nine inches."""
    margin: float = 12
    """At the left and right edges."""
    gutter: float = 18
    """Between the players' columns."""
    title_line: float = 16
    """How far down the title is."""
    heading_line: float = 40
    """How far down the players' headings are."""
    body_top: float = 52
    """How far down the drawings begin."""
    caption: float = 13
    """The height of the caption over a small drawing."""
    subheading: float = 19
    """The height of the heading over the placements."""
    key: float = 34
    """The height of a colour scale."""
    note: float = 9.5
    """The height of a line of the footnotes."""
    label_margin: complex = 20 + 15j
    """Around the defender's drawing, which has labels."""
    plain_margin: complex = 7 + 6j
    """Around the others."""
    tallest_map: float = 300
    """The greatest height of the defender's drawing."""


@dataclass(frozen=True)
class FontTuning:
    """The sizes of text."""

    title: float = 11
    """The network's name, and the bounds."""
    heading: float = 10
    """The players' names."""
    text: float = 9
    """What follows them."""
    caption: float = 7.5
    """Over small drawings, and beside scales."""
    note: float = 7
    """Footnotes, and the ticks of scales."""
    labels: tuple[float, float] = (8, 6.5)
    """The labels in a drawing, when they are few and when they are many."""
    letter: complex = 0.6 + 1.2j
    """The room that a letter takes, in font sizes."""


@dataclass(frozen=True)
class DetailTuning:
    """How much a picture shows."""

    attacks: int = 6
    """The most small drawings of the attacker."""
    placements: int = 3
    """The small drawings of a defender of several traps."""
    least_marked: float = 0.25
    """The site that gets a star has at least this share of the mean chance."""
    marked_candidates: int = 2_000
    """The most sites that are considered for it."""
    compact: float = 0.12
    """A trap that stays within this share of the drawing's side can be shown as one mark."""
    smallest_step: float = 1.5
    """The shortest stretch that can be seen."""
    faintest: float = 2e-3
    """A band below this share of the scale's top is left grey."""
    atoms: int = 60
    """Among more atoms than this, only those that stand out are drawn."""
    lightest_atom: float = 5e-4
    """A lighter one counts as density."""
    blur: float = 5
    """It is then spread over this many steps to either side."""
    peak: float = 8
    """A stretch too short to see is an atom if it is this many times as dense as the mean."""
    labelled_atoms: int = 6
    """The most atoms whose mass is written."""
    named_nodes: int = 40
    """Nodes are named if there are at most this many."""
    named_atoms: int = 2
    """Otherwise only the nodes of this many atoms are."""
    longest_name: int = 22
    """A longer name is shortened."""
    few_labels: int = 12
    """More labels than this take the smaller font."""
    separate_lines: int = 5_000
    """More lines of one style than this are joined into fewer paths."""
    joined_lines: int = 200
    """The lines in each of those paths."""
    hollow_dots: int = 15
    """More would hide an attack that is drawn with a fine pen."""


SHEET = SheetTuning()
FONTS = FontTuning()
DETAIL = DetailTuning()
