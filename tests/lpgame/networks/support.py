"""Shorthands for the tests of the readers."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from lpgame import InputError
from lpgame._networks.reading import read_bytes

INPUTS = Path(__file__).with_name("inputs")


def read(content, **options):
    """The network in a file with this content, under a name that gives no hint of its format."""
    if isinstance(content, dict | list):
        content = json.dumps(content)
    return read_bytes(content.encode() if isinstance(content, str) else content, "file.dat", **options)


def refusal(content, **options):
    with pytest.raises(InputError) as error:
        read(content, **options)
    return str(error.value)


def said(network):
    return "\n".join(network.notices)


def sample(name):
    """The bytes of one of the small files that once went wrong."""
    return (INPUTS / name).read_bytes()


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()
