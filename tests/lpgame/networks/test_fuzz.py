"""Damaged files give a network or a clear error."""

import random
import re
from contextlib import suppress

import pytest

from lpgame import InputError
from tests.lpgame.networks.support import INPUTS, read, sample
from tests.lpgame.networks.test_graph_files import ZOO
from tests.lpgame.networks.test_libraries import GEXF, OSM

ROUNDS = 100
SEEDS = {path.name: path.read_text() for path in sorted(INPUTS.iterdir())} | {
    "gml": ZOO,
    "gexf": GEXF,
    "osm": OSM,
    "pajek matrix": "*Vertices 3 1\n*Matrix\n5 6\n*Arcslist\n1 2 3\n",
}
NODE_TABLES = [
    "Node\tX\tY\t;\n1\t5\t6\t;\n2\t7\t8\t;\n",
    "p aux sp co 2\nv 1 5 6\nv 2 7 8\n",
    '[{"id": 1, "pos": [5, 6]}]',
]
ODD = [*"\n\t ,;\"'()[]{}<>*#~-0²٣", "", "-1", "nan", "1e999", "9" * 5000, "null", "[]", "{}", "\0", "é"]


def damaged(text, rng):
    pieces = re.findall(r"[\w.]+|.|\n", text) if rng.random() < 0.7 else text.splitlines(keepends=True)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces) + 1)
        pieces[at : at + rng.choice([0, 1, 1, 1, 3, len(pieces)])] = [
            rng.choice(rng.choice([ODD, pieces or ODD]))
        ]
    return "".join(pieces)


@pytest.mark.parametrize("name", SEEDS)
def test_networks(name):
    rng, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        try:
            assert read(damaged(SEEDS[name], rng), unit_lengths=rng.random() < 0.2).total_length > 0
        except InputError as error:
            refused += 1
            assert str(error).startswith("file.dat: ") and len(str(error)) < 1000
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize("table", NODE_TABLES)
def test_tables_of_nodes(table):
    rng, network = random.Random(table), sample("roads.gr")
    for _ in range(ROUNDS):
        with suppress(InputError):
            assert read(network, nodes=damaged(table, rng).encode()).total_length == 200
