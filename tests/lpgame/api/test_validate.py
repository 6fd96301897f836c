import json
from dataclasses import replace
from fractions import Fraction

import pytest

import lpgame
from lpgame._api.validate import cases, comparing
from lpgame._cli import main
from validation.known import known_results
from validation.paper import centroids, partitions, stars

THEOREM_14 = "symmetric star (Theorem 14)"
SLIP = 1 + Fraction(1, 10**6)


@pytest.fixture
def few_cases(monkeypatch):
    kept = {name: cases.NETWORK_CASES[name] for name in (THEOREM_14, "centroid strategy (Lemma 8)")}
    monkeypatch.setattr(cases, "NETWORK_CASES", kept)


def failed():
    return {row.result for row in lpgame.validate(quick=True).failures}


def test_one_case_of_each_result_passes(capsys):
    assert main(["validate", "--quick", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert {row["result"] for row in rows} > set(cases.NETWORK_CASES) and all(row["passed"] for row in rows)


def test_every_case_is_one_that_its_result_applies_to_and_no_result_lacks_a_case():
    seen = set()
    for result, networks in cases.NETWORK_CASES.items():
        for name, traps in networks:
            applying = {known.name for known in known_results(cases.network_named(name), traps)}
            assert result in applying, name
            seen |= applying
    assert seen == set(cases.NETWORK_CASES)


def test_a_wrong_formula_fails(few_cases, monkeypatch, capsys):
    monkeypatch.setattr(stars, "symmetric_star_value", lambda n: Fraction(n, n**2 + 4))
    assert main(["validate", "--quick"]) == 1
    assert f"FAILED {THEOREM_14} on star:1,1,1, k = 1: the LP's interval" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("module", "formula", "factor", "result"),
    [
        (centroids, "centroid_bound", SLIP, "centroid strategy (Lemma 8)"),
        (partitions, "subset_bound", 1 / SLIP, "every W(S) (equation 4, Theorem 9)"),
    ],
)
def test_a_bound_that_is_true_but_too_weak_fails(few_cases, monkeypatch, module, formula, factor, result):
    right = getattr(module, formula)
    monkeypatch.setattr(module, formula, lambda *arguments: right(*arguments) * factor)
    assert result in failed()


def test_a_wrong_strategy_fails(few_cases, monkeypatch):
    monkeypatch.setattr(stars, "symmetric_star_defender", centroids.centroid_defender)
    assert failed() == {THEOREM_14}


def test_a_wide_interval_fails(few_cases, monkeypatch):
    monkeypatch.setattr(comparing, "solve", lambda *a, **k: replace(lpgame.solve(*a, **k), lower=0.2))
    assert THEOREM_14 in failed()


def test_ctrl_c_during_a_solve_ends_the_run(few_cases, monkeypatch):
    monkeypatch.setattr(
        comparing, "solve", lambda *a, **k: replace(lpgame.solve(*a, **k), status="interrupted")
    )
    assert main(["validate"]) == 130
