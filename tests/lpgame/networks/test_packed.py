"""Compressed files and archives."""

import bz2
import gzip
import io
import lzma
import tarfile

import pytest

from lpgame._networks.drafts import limits
from lpgame._networks.files.names import is_network
from tests.lpgame.networks.support import read, refusal, said, sample, zipped

ROADS = sample("roads.gr")


def tarred(data):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        entry = tarfile.TarInfo("./roads")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


each_packing = pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, tarred, lambda data: zipped({"../roads": data})]
)


@each_packing
def test_a_packed_file_reads_as_the_plain_one(pack):
    assert read(pack(ROADS)) == read(gzip.compress(pack(ROADS))) == read(ROADS)


@each_packing
def test_a_damaged_one_is_refused(pack):
    assert "cannot be unpacked" in refusal(pack(ROADS)[:-12])


@each_packing
@pytest.mark.parametrize("limit", ["MOST_BYTES", "FREELY_UNPACKED"])
def test_the_limits_hold_for_the_unpacked_bytes(pack, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 10_000)
    assert "unpacked, the file is larger than the limit" in refusal(pack(ROADS + b"\n" * 500_000))


def test_endless_wrapping_is_refused():
    data = ROADS
    for _ in range(6):
        data = gzip.compress(data)
    assert "packed more often" in refusal(data)


def test_the_network_is_found_among_other_files():
    archive = zipped(
        {
            "a/link.csv": "from,to\n1,2",
            "a/node.csv": "id,x,y\n1,0,0\n2,3,4",
            "README.txt": "Hi",
            "__MACOSX/a/b.csv": "x",
        }
    )
    network = read(archive, nodes=archive)
    assert network.lengths == (5,)
    assert "read 'a/link.csv' from the archive" in said(network)


def test_one_of_several_networks_must_be_chosen():
    archive = zipped({"a.gr": ROADS, "b.stp": sample("tiny.stp")})
    assert "a.gr, b.stp; choose one with --layer" in refusal(archive)
    assert read(archive, layer="b").total_length == 21


def test_which_names_mark_a_network():
    names = ["a.CSV.gz", "a_net.tntp", "a.shp", "a_node.tntp", "a.dbf", "a.txt.gz", "~$a.xlsx"]
    assert list(filter(is_network, names)) == names[:3]
