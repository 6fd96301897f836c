"""Shorthands for the tests of the readers."""

import json

import pytest

from lpgame import InputError
from lpgame._networks.reading import read_bytes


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
