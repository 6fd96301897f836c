"""What a sweep solves, writes and reuses."""

import errno
import json
import os
import shutil
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import lpgame
from lpgame._cli import main
from lpgame._studies import jobs, worker
from lpgame._studies.processes import Worker

RING = "from,to,length,cost\na,b,1,5\nb,a,2,5\n"
SAVED = Path(__file__).parent / "sweep_format_1"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ring.csv").write_text(RING)


@pytest.fixture
def solved(monkeypatch):
    """The names of the jobs that were run. They run in this process, which saves starting one."""
    names = []

    def run(self, job, cancelled):
        names.append(job.name)
        return worker.run_job(job, lambda seconds: None)

    monkeypatch.setattr(Worker, "run", run)
    return names


def test_the_command_solves_every_kind_of_source_despite_bad_files(results, capsys, caplog):
    Path("maps/old").mkdir(parents=True)
    Path("maps/old/=ring.csv").write_text(RING)
    Path("maps/broken.json").write_text('{"nodes": [')
    Path("maps/README.md").write_text("notes")
    Path("random.py").write_text("raise SystemExit('a worker imported a file of the user')")
    sources = ["maps", "star:1,1..2", "random-tree:2,7", "absent.csv", "star:-1"]
    assert main(["sweep", *sources, "--traps", "1,2", "--workers", "2", "--out", "new/out"]) == 2
    table = results(Path("new/out"))
    assert list(table[0])[:7] == ["network", "traps", "lower", "upper", "gap", "status", "seconds"]
    assert [(row["network"], row["status"]) for row in table[::2]] == [
        ("maps/broken.json", "bad_input"),
        ("maps/old/=ring.csv", "converged"),
        ("star:1,1", "converged"),
        ("star:1,2", "converged"),
        ("random-tree:2,7", "converged"),
        ("absent.csv", "bad_input"),
        ("star:-1", "bad_input"),
    ]
    for row in table[2:10]:
        solution = lpgame.Solution.load(Path("new/out", row["solution"]))
        assert (solution.traps, solution.lower) == (int(row["traps"]), float(row["lower"]))
        assert solution.lower <= 1 / (4 * solution.traps) <= float(row["upper"])
    printed = capsys.readouterr()
    assert "14 rows" in printed.out
    assert "[14/14]" in printed.err
    assert "README.md" in caplog.text


def test_a_second_run_does_only_what_is_missing(solved):
    first = lpgame.sweep(["ring.csv", "line"], out="out")
    solved.clear()
    seen = []
    second = lpgame.sweep(["circle", "ring.csv", "line"], out="out", progress=lambda *x: seen.append(x[1:]))
    assert solved == ["circle"]
    assert second[1:] == first
    assert lpgame.load_sweep("out") == second
    assert seen == [(1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize(
    "change",
    [{"gap": 1e-3}, {"time_limit": 9}, {"seed": 1}, {"traps": 2}, {"read_options": {"length": "cost"}}],
    ids=str,
)
def test_other_settings_are_never_reused(solved, change):
    lpgame.sweep("ring.csv", out="out")
    (row,) = lpgame.sweep("ring.csv", out="out", **change)
    assert (row.status, row.reused) == ("converged", False)
    assert lpgame.sweep("ring.csv", out="out")[0].reused


def test_the_number_of_threads_does_not_tell_rows_apart_but_exact_does(solved):
    assert lpgame.sweep("line", out="out")[0].load().settings.threads == 1
    assert lpgame.sweep("line", out="out", threads=2)[0].reused
    (row,) = lpgame.sweep("line", out="out", exact=True)
    assert (row.reused, row.load().settings.exact) == (False, True)


def test_an_exact_value_reaches_the_row_the_table_and_the_files(solved, results, capsys):
    assert main(["sweep", "star:1,1,1", "absent", "--out", "out"]) == 2
    assert "2/9" in capsys.readouterr().out
    assert [row["exact"] for row in results(Path("out"))] == ["2/9", ""]
    assert [row.exact for row in lpgame.load_sweep("out")] == [Fraction(2, 9), None]


def test_reuse_follows_the_content_and_not_the_path(solved):
    lpgame.sweep("ring.csv", out="out")
    Path("copy").mkdir()
    Path("copy/ring.csv").write_text(RING)
    Path("ring.csv").write_text(RING.replace("2", "7"))
    changed, moved = lpgame.sweep(["ring.csv", "copy"], out="out")
    assert (changed.reused, changed.load().total_length) == (False, 8)
    assert (moved.reused, moved.load().total_length) == (True, 3)


def test_a_file_that_changes_during_the_sweep_is_not_saved_under_its_old_key(solved):
    def change(*_):
        Path("ring.csv").write_text(RING + "a,a,1,1\n")

    _, row = lpgame.sweep(["absent", "ring.csv"], out="out", progress=change)
    assert (row.status, row.message) == ("bad_input", "the file changed while the sweep was running")


@pytest.mark.parametrize("status", ['cut"short', "interrupted", "out_of_memory"])
def test_a_damaged_or_unfinished_solution_is_done_again(solved, status):
    (row,) = lpgame.sweep("line", out="out")
    row.path.write_text(row.path.read_text().replace("converged", status))
    assert lpgame.sweep("line", out="out") == [row]
    assert solved == ["line", "line"]


@pytest.mark.parametrize("network", ["ring.csv", "star:1,2", [("a", "b", 5)]], ids=str)
def test_a_file_that_holds_another_network_is_not_trusted(solved, network):
    (row,) = lpgame.sweep([network], out="out")
    own = row.load().network
    lpgame.solve(replace(lpgame.read_network("star:1,1,1"), name=own.name)).save(row.path)
    with pytest.raises(lpgame.InputError, match="no longer holds"):
        row.load()
    (again,) = lpgame.sweep([network], out="out")
    assert (again, again.reused, again.load().network) == (row, False, own)


def test_a_pending_row_is_not_filled_from_another_networks_file(solved):
    index, early = Path("out/lpgame-sweep.json"), []
    (row,) = lpgame.sweep("line", out="out", progress=lambda *_: early.append(index.read_text()))
    index.write_text(early[0])
    lpgame.solve("star:1,1,1").save(row.path)
    assert lpgame.load_sweep("out")[0].status == "pending"


def test_a_folder_that_takes_no_solutions_is_found_before_solving(solved):
    lpgame.sweep("absent.csv", out="out")
    shutil.rmtree("out/solutions", ignore_errors=True)
    Path("out/solutions").touch()
    with pytest.raises(lpgame.InputError, match="cannot write"):
        lpgame.sweep("line", out="out")
    assert solved == []


def test_a_disk_that_fills_keeps_the_earlier_rows_and_tells_the_bounds(solved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(lpgame.InputError, match=r"circle.*No space.*0\.25"):
        lpgame.sweep(
            ["line", "circle"], out="out", workers=1, progress=lambda *_: patch.setattr(os, "fsync", full)
        )
    assert [row.status for row in lpgame.load_sweep("out")] == ["converged", "pending"]


def test_solutions_outrank_an_index_that_lags_or_is_damaged(solved):
    index, early = Path("out/lpgame-sweep.json"), []
    rows = lpgame.sweep("line", out="out", progress=lambda *_: early.append(index.read_text()))
    index.write_text(early[0])
    assert "pending" in early[0]
    assert lpgame.load_sweep("out") == rows
    index.write_text("{")
    assert lpgame.sweep("line", out="out")[0].reused


def test_networks_in_memory_are_told_apart_by_their_content(solved):
    graph = networkx.Graph([(0, 1, {"length": 2})])
    rows = lpgame.sweep([graph, [("a", "b", 5)], 42, "line", "line"], out="out")
    assert [row.status for row in rows] == ["converged", "converged", "bad_input", "converged"]
    graph.edges[0, 1]["length"] = 3
    assert lpgame.sweep(graph, out="out")[0].load().total_length == 3
    with pytest.raises(lpgame.InputError, match="network 3 has no solution"):
        rows[2].load()


def test_an_error_in_the_solver_costs_only_its_row(solved, monkeypatch):
    monkeypatch.setattr(jobs, "builtin", lambda name: 1 / 0)
    broken, spared = lpgame.sweep(["line", "ring.csv"], out="out")
    assert (broken.status, spared.status) == ("failed", "converged")
    assert broken.message.startswith("ZeroDivisionError")


def test_a_worker_that_cannot_start_fails_its_row(monkeypatch):
    monkeypatch.setattr(sys, "executable", str(Path("no-python").absolute()))
    assert "cannot start a worker" in lpgame.sweep("line", out="out")[0].message


def test_a_sweep_does_not_take_its_own_files_for_networks(solved):
    lpgame.sweep(".", out=".")
    assert [(row.network, row.reused) for row in lpgame.sweep(".", out=".")] == [("ring.csv", True)]


@pytest.mark.parametrize("name", ["results.csv", "solutions"])
def test_a_folder_that_is_not_a_sweeps_is_left_alone(name):
    Path("mine").mkdir()
    Path("mine", name).write_text("precious")
    with pytest.raises(lpgame.InputError, match="not a sweep's folder"):
        lpgame.sweep("line", out="mine")
    with pytest.raises(lpgame.InputError, match="not a sweep's folder"):
        lpgame.load_sweep("mine")
    assert [(path.name, path.read_text()) for path in Path("mine").iterdir()] == [(name, "precious")]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("line --traps 1,x", "not a list of whole numbers"),
        ("line --traps 0", "number of traps"),
        ("line --workers 0", "number of workers"),
        ("line --gap -1", "gap"),
        ("star:3..1", "must rise"),
        ("star:1x1000000,1..10000", "characters, the limit"),
        ("star:1..9000,1..9000,1..9000", "values, the limit"),
        ("star:1..20000 --traps 1..100", "rows, the limit"),
        ("line --out ring.csv", "not a folder"),
        ("line --out ring.csv/below", "cannot write a sweep"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(words, cause, capsys):
    assert main(["sweep", "--out", "out", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("out").exists()


def test_an_unknown_reading_option_is_refused():
    with pytest.raises(lpgame.InputError, match="lenght"):
        lpgame.sweep("ring.csv", out="out", read_options={"lenght": "cost"})


def test_a_folder_of_format_1_opens_and_is_reused(solved):
    shutil.copytree(SAVED, "out")
    rows = lpgame.load_sweep("out")
    assert [row.status for row in rows] == ["converged", "converged", "bad_input"]
    assert rows[0].load().total_length == 10
    again = lpgame.sweep(["ring.csv", "random-tree:2,7"], out="out", read_options={"length": "cost"})
    assert (again, solved) == (rows[:2], [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"solution": "../other.json"}, "must be a JSON file in"),
        ({"lower": None}, "has no 'lower'"),
        ({"exact": "1/0"}, "must be a fraction"),
    ],
)
def test_a_damaged_row_is_named(change, cause):
    shutil.copytree(SAVED, "out")
    index = json.loads(Path("out/lpgame-sweep.json").read_text())
    index["rows"][1] |= change
    Path("out/lpgame-sweep.json").write_text(json.dumps(index))
    with pytest.raises(lpgame.InputError, match=f"row 2 {cause}"):
        lpgame.load_sweep("out")


def test_a_later_format_is_neither_read_nor_overwritten():
    Path("lpgame-sweep.json").write_text('{"format": 2}')
    for call in (lambda: lpgame.load_sweep("."), lambda: lpgame.sweep("line", out=".")):
        with pytest.raises(lpgame.InputError, match="has format 2"):
            call()
    assert Path("lpgame-sweep.json").read_text() == '{"format": 2}'


def test_side_files_are_part_of_a_network_and_options_are_shared(solved):
    import geopandas
    import shapely

    def write_shapefile(length):
        line = shapely.LineString([(0, 0), (3, 4)])
        geopandas.GeoDataFrame({"length": [length]}, geometry=[line], crs="EPSG:32633").to_file("maps/b.shp")

    def totals():
        rows = lpgame.sweep("maps", out="out", read_options={"nodes": Path("maps/places.csv")})
        return [row.load().total_length for row in rows]

    Path("maps").mkdir()
    Path("maps/a.csv").write_text("from,to\n1,2\n")
    Path("maps/places.csv").write_text("id,x,y\n1,0,0\n2,0,2\n")
    write_shapefile(7)
    assert totals() == totals() == [2, 7]
    assert len(solved) == 2
    Path("maps/places.csv").write_text("id,x,y\n1,0,0\n2,0,3\n")
    assert totals() == [3, 7]
    write_shapefile(8)
    assert totals() == [3, 8]
    assert lpgame.sweep("ring.csv", out="out", read_options={"sheet": "1"})[0].status == "bad_input"
