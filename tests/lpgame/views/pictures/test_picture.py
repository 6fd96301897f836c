import io
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import lpgame
from lpgame import Anywhere, AtNode, Attack, Attacker, Defender, InputError, OnStretch, Part, Placement
from lpgame._cli import main
from lpgame._views.pictures.figures import ORANGE, VERMILION, figure_bytes, label
from lpgame._views.pictures.fonts import text_style
from lpgame._views.pictures.marks import BLUES, REDS
from tests.lpgame.views.solutions import AWKWARD_NAMES, awkward_network, solution_of
from tests.random_networks import random_multigraph

LINE = lpgame.read_network("line")
STAR = lpgame.read_network("star:1,1,1")


def texts(figure):
    return [text.get_text() for holder in (figure, *figure.axes) for text in holder.texts]


def test_the_pixels_show_both_strategies_where_they_are():
    defender = Defender.from_weights(
        [(3, Placement((OnStretch(0, 0.5, 0.75),))), (1, Placement((AtNode("a"),)))]
    )
    attacker = Attacker((Attack(parts=(Part(0, 0.1, 0.4),)),), (1.0,))
    figure = solution_of(LINE, defender, attacker).plot()
    pixels = imread(io.BytesIO(figure_bytes(figure, "png", int(figure.dpi))))[::-1, :, :3]

    def shares_in(axes, colour):
        """The first and last shares of the line that have this colour."""
        (left, y), (right, _) = axes.transData.transform(axes.collections[0].get_segments()[0])
        row = pixels[int(y), int(left) : int(right)]
        matching = np.flatnonzero(np.abs(row - to_rgb(colour)).max(axis=1) < 0.03) / len(row)
        return matching[0], matching[-1]

    traps, _, attack = figure.axes
    assert shares_in(traps, BLUES(1.0)) == pytest.approx((0.5, 0.75), abs=0.01)
    assert shares_in(traps, ORANGE) == pytest.approx((0, 0.02), abs=0.01)
    assert shares_in(attack, VERMILION) == pytest.approx((0.1, 0.4), abs=0.01)
    assert {"a: 25%", "b", "p = 100%, takes 30%"} <= set(texts(figure))


def test_bounds_are_rounded_outwards():
    assert "0.1234 ≤ V ≤ 0.2346" in texts(solution_of(LINE).plot())
    assert "V = 0.25" in texts(solution_of(LINE, lower=0.25, upper=0.25).plot())


@pytest.mark.parametrize(("nodes", "hollow"), [((), True), (("centre",), False)])
def test_a_junction_that_an_attack_only_touches_is_hollow(nodes, hollow):
    figure = solution_of(STAR, attacker=Attacker((Attack((0,), (), nodes),), (1.0,))).plot()
    assert len(figure.axes[-1].collections[-1].get_offsets()) == hollow
    assert ("hollow" in " ".join(texts(figure))) == hollow


def test_of_many_attacks_the_likeliest_are_shown_with_an_overview():
    attacks = tuple(Attack(parts=(Part(0, 0, i / 10),)) for i in range(1, 11))
    shown = texts(solution_of(LINE, attacker=Attacker(attacks, tuple(i / 55 for i in range(1, 11)))).plot())
    assert [text.split()[-1] for text in shown if text.startswith("p =")] == [
        "100%",
        "90%",
        "80%",
        "70%",
        "60%",
    ]
    assert {"likeliest 5 of 10 attacks (72.7% in all)", "all attacks together"} <= set(shown)


def test_several_traps_show_their_placements():
    pairs = [(1, Placement((AtNode("leaf1"), AtNode("leaf2")))), (3, Placement((AtNode("centre"),) * 2))]
    shown = texts(solution_of(STAR, Defender.from_weights(pairs)).plot())
    assert {"2 placements", "75%", "25%", "centre: 1.50", "2"} <= set(shown)
    assert "Placements drawn at random" in texts(
        solution_of(STAR, Defender.fixed(AtNode("centre"), Anywhere())).plot()
    )


def test_two_thousand_arcs_are_all_drawn():
    figure = solution_of(random_multigraph(0, 2000, nodes=1300)).plot()
    assert len(figure.axes[0].collections[0].get_segments()) == 2000


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_a_file_has_its_format_and_is_the_same_every_time(tmp_path, name, start):
    settings = matplotlib.rcParams.copy()
    contents = []
    for _ in range(2):
        lpgame.plot(solution_of(awkward_network()), tmp_path / name)
        contents.append((tmp_path / name).read_bytes())
    assert contents[0].startswith(start)
    assert contents[0] == contents[1]
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert matplotlib.rcParams.copy() == settings


def test_names_stay_text_in_svg():
    svg = ElementTree.fromstring(figure_bytes(solution_of(awkward_network()).plot(), "svg"))
    written = {element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {*AWKWARD_NAMES[:-1], "a\\x1b[2Jb", "<script>$\\no$ with 1 trap"} <= written


def test_long_names_keep_both_ends():
    assert label("north wing, room 12", 10) == "north…m 12"


def test_a_letter_that_the_usual_font_lacks_brings_another_font():
    assert len(text_style("\N{SCRIPT SMALL G}")["family"]) > len(text_style("g")["family"])


@pytest.mark.parametrize("ramp", [BLUES, REDS])
def test_the_colour_scales_read_in_grey(ramp):
    assert (np.diff(ramp(np.linspace(0, 1, 20))[:, :3] @ [0.2126, 0.7152, 0.0722]) < 0).all()


@pytest.mark.parametrize(
    ("name", "cause"), [("a.jpg", "must end in"), ("a", "must end in"), ("no/a.png", "does not exist")]
)
def test_a_bad_path_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        solution_of(LINE).plot(tmp_path / name)


def test_checking_a_path_does_not_load_matplotlib():
    code = "import sys, lpgame._views.pictures as p; p.check_picture_path('a.png'); "
    subprocess.run([sys.executable, "-c", code + "sys.exit('matplotlib' in sys.modules)"], check=True)


def test_the_command_names_the_picture_after_the_solution(tmp_path, capsys):
    solution_of(STAR).save(tmp_path / "star.json")
    assert main(["plot", str(tmp_path / "star.json")]) == 0
    assert (tmp_path / "star.png").read_bytes().startswith(b"\x89PNG")
    assert "star.png" in capsys.readouterr().out


def test_the_command_never_replaces_the_solution(tmp_path, capsys):
    solution_of(STAR).save(tmp_path / "star.png")
    assert main(["plot", str(tmp_path / "star.png")]) == 2
    assert "would replace the file that is read" in capsys.readouterr().err
    assert lpgame.Solution.load(tmp_path / "star.png") == solution_of(STAR)
