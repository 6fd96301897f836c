"""Every way to ask for a picture writes the page, given a name that ends in .html."""

import pytest

import lpgame
from lpgame._cli import main
from lpgame._views.page.document import page_html


def test_solve_plot_and_python_write_the_same_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["solve", "star:1,1,1", "--out", "star.json", "--plot", "a.html"]) == 0
    assert main(["plot", "star.json", "--out", "b.HTML"]) == 0
    assert lpgame.plot("star.json", tmp_path / "c.htm") is None
    pages = {(tmp_path / name).read_text(encoding="utf-8") for name in ("a.html", "b.HTML", "c.htm")}
    assert pages == {page_html(lpgame.Solution.load("star.json"))}


@pytest.mark.parametrize(
    ("name", "cause"), [("plan.jpg", ".pdf or .html"), ("no/plan.html", "does not exist")]
)
def test_a_bad_name_is_refused_before_the_network_is_read(name, cause, tmp_path, capsys):
    assert main(["solve", "no such network", "--plot", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
