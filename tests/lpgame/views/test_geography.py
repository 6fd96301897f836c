import pyproj
import pytest

import lpgame
from tests.lpgame.views.solutions import solution_of


def solution_in(crs):
    ends = {"a": (1, 2), "b": (3, 2)}
    return solution_of(lpgame.Network.from_arcs([("a", "b", 1)], coordinates=ends, crs=crs))


@pytest.mark.parametrize("form", ["+init={}/systems:1", "+proj=longlat +nadgrids={}/shift.gsb"])
def test_a_saved_system_that_names_a_file_never_reaches_proj(form, tmp_path, monkeypatch):
    solution_in(form.format(tmp_path)).save(tmp_path / "a.json")
    monkeypatch.setattr(pyproj.Transformer, "from_crs", lambda *_, **__: pytest.fail("PROJ was asked"))
    (trap,) = lpgame.sample(tmp_path / "a.json")
    assert (trap.y, trap.longitude) == (2, None)
    lpgame.plot(tmp_path / "a.json")
    lpgame.plot(tmp_path / "a.json", tmp_path / "a.html")


@pytest.mark.parametrize("crs", ["no such system", "\ud800", "{"])
def test_an_unknown_system_leaves_x_and_y(crs):
    (trap,) = lpgame.sample(solution_in(crs))
    assert (trap.y, trap.longitude) == (2, None)
