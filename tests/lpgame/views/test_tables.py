import csv
import io

import pytest

from lpgame._views.tables import csv_text, text_table


@pytest.mark.parametrize("text", ["=cmd", "+1+1", "-A1", "@SUM(1,2)", "  =1", "\N{FULLWIDTH EQUALS SIGN}1"])
def test_formulas_become_text(text):
    assert list(csv.reader(io.StringIO(csv_text([text], [[text]])))) == [["'" + text]] * 2


def test_other_cells_are_kept():
    row = [-1.25e-7, "-3", None, 'say "a,b"', "a;=b", "two\nlines"]
    assert csv_text("abcdef", [row]).splitlines()[1] == '-1.25e-07,-3,,"say ""a,b""","a;=b",two\\nlines'


def test_columns_line_up_in_a_terminal():
    rows = [["東京", 1.5], ["e\N{COMBINING ACUTE ACCENT}", None], ["a\tb", "10.25"]]
    expected = ["name      x", "東京    1.5", "e\N{COMBINING ACUTE ACCENT}", "a\\tb  10.25"]
    assert text_table(["name", "x"], rows).splitlines() == expected
