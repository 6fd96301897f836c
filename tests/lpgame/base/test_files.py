import errno
import os
from pathlib import Path

import pytest

from lpgame import InputError
from lpgame._base.files import check_writable, write_atomically


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["x" * 5000, "loop", "astray", "file/below", "."], ids=lambda x: x[:10])
def test_a_path_that_cannot_be_written_is_found_beforehand(name):
    Path("loop").symlink_to("loop")
    Path("astray").symlink_to("no/such/folder")
    Path("file").touch()
    with pytest.raises(InputError, match="cannot write"):
        check_writable(name)


def test_a_full_disk_is_found_beforehand_and_spares_the_old_file(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically("old", "whole")
    check_writable("new")
    monkeypatch.setattr(os, "fsync", full)
    for attempt in (lambda: check_writable("old"), lambda: write_atomically("old", "other")):
        with pytest.raises(InputError, match="cannot write old: No space"):
            attempt()
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("old", "whole")]
