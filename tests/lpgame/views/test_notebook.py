import base64
import re

import lpgame
from tests.lpgame.views.solutions import awkward_network, solution_of


def test_a_notebook_shows_the_bounds_and_the_picture_and_names_stay_text():
    html = solution_of(awkward_network(), lower=0.1234567899)._repr_html_()
    tags = {"div", "table", "tr", "th", "td", "img", "details", "summary", "pre"}
    assert set(re.findall(r"<(\w+)", html)) == tags
    assert "&lt;script&gt;$\\no$" in html
    assert "\x1b" not in html
    assert ">0.123456789<" in html
    assert base64.b64decode(re.search(r'base64,([^"]+)', html)[1]).startswith(b"\x89PNG")


def test_a_notebook_shows_a_figure():
    assert solution_of(lpgame.read_network("line")).plot()._repr_png_().startswith(b"\x89PNG")


def test_a_notebook_does_not_wait_to_draw_a_city():
    html = solution_of(lpgame.read_network("grid:60,60"))._repr_html_()
    assert "<img" not in html
    assert "7,080 arcs" in html
