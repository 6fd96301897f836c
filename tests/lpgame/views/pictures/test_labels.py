from itertools import combinations

import numpy as np

from lpgame._views.pictures.labels import Label, place_labels

CORNER = 100 + 100j


def test_a_label_keeps_off_the_line_through_its_mark():
    upright = 1j * np.arange(-50.0, 50)
    ((_, centre, leader),) = place_labels([Label(0, "name", 2)], 8, upright, 3, CORNER)
    assert abs(centre.real) > 10
    assert leader is None


def test_in_a_crowd_labels_get_leaders_or_are_left_out_but_never_overlap():
    labels = [Label(complex(i % 8, i // 8), f"node {i:02}", 2) for i in range(64)]
    placed = list(place_labels(labels, 8, np.zeros(1, dtype=complex), 1, CORNER))
    assert 6 <= len(placed) < 64
    assert placed[0][0] == "node 00"
    assert any(leader is not None for *_, leader in placed)
    for (_, first, _), (_, second, _) in combinations(placed, 2):
        assert abs(first.real - second.real) > 32 or abs(first.imag - second.imag) > 8
