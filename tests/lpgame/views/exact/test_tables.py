"""An exact value as text and as LaTeX."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import lpgame
from lpgame._views.exact.latex import latex_fragment, latex_text
from lpgame._views.exact.text import strategy_lines, value_words

NAMES = [
    r"\input{/etc/hostname}",
    "50% & $5 #1 a_b^c ~{",
    "Zürich Łódź 東京 😀",
    '[x] "q" <|> --- ?`',
    "a\nb\x1b",
]


def lines(solution):
    return strategy_lines(solution.network, solution.traps, solution.exact)


def test_the_tables_of_a_star():
    solution = lpgame.solve("star:3,2,2")
    assert value_words(solution.exact) == "V = 12/49"
    rows = [re.split(r"\s{2,}", line.strip()) for line in lines(solution)]
    assert ["4/7", "3/7", "centre-leaf1; node leaf1"] in rows
    assert ["3/7", "4/3", "on centre-leaf1 from 0 to 3/4"] in rows


def test_loops_are_told_apart():
    text = "\n".join(lines(lpgame.solve("flower:1,1,1,1")))
    assert all(f"loop at centre (arc {arc})" in text for arc in range(4))


def test_long_tables_are_cut_and_say_so():
    solution = lpgame.solve("star:" + ",".join("1" * 451))
    assert len(lines(solution)) < 45
    assert "and 436 more places" in "\n".join(lines(solution))
    assert "and 252 more places" in latex_fragment(solution)


def test_a_long_fraction_is_never_shown_cut():
    solution = lpgame.solve([("o", leaf, length**0.5) for leaf, length in enumerate((2, 3, 5))])
    assert any("about 0." in line for line in lines(solution))
    assert str(solution.exact.value) in latex_fragment(solution).replace(r"\allowbreak", "")


def test_without_an_exact_value_the_fragment_states_the_interval():
    fragment = latex_fragment(replace(lpgame.solve("star:1,1,1"), exact=None))
    assert r"$0.222222222 \le V \le 0.222222223$. No exact value" in fragment


@pytest.mark.parametrize("name", NAMES)
def test_a_name_uses_only_commands_that_print(name):
    commands = set(re.findall(r"\\([a-zA-Z]+)", latex_text(name)))
    assert all(re.fullmatch(r"text\w+|char|lpgamechar|allowbreak|L", command) for command in commands)
    assert not re.search(r"(?<!\\)[$&#_^~]|(?<!\\)(?<!allowbreak)%", latex_text(name))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_fragment_compiles_whatever_the_names(tmp_path):
    network = lpgame.Network.from_arcs([("x" * 300, name, 1) for name in NAMES], name=NAMES[1])
    (tmp_path / "part.tex").write_text(latex_fragment(lpgame.solve(network)), encoding="utf-8")
    (tmp_path / "all.tex").write_text(
        r"\documentclass{article}\begin{document}\input{part}\input{part}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
