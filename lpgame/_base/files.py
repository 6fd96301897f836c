"""Writing files atomically, and reading JSON with errors that name the cause."""

import json
import os
import stat
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from discretize.errors import InputError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Raise now, before any long work, if `path` could not be written.

    Permissions do not tell of a full disk, a quota or a read-only mount, so a file is written beside it.
    """
    with _explained(path):
        if not _is_stream(path):
            with _draft(path, b"\n"):
                pass


def check_outputs(source: PathLike, *targets: PathLike | None, nodes: PathLike | None = None) -> None:
    """Raise unless each target can be written, and would replace no input and no other target."""
    taken = {os.path.realpath(x): "the file that is read" for x in (source, nodes) if x and os.path.isfile(x)}
    for target in (x for x in targets if x is not None):
        path = os.path.realpath(target)
        if path in taken:
            raise InputError(f"cannot write {target}: that would replace {taken[path]}; choose another name")
        if os.path.isfile(path) or not os.path.exists(target):
            taken[path] = "another output"
        check_writable(target)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file at once, so that a failure leaves what was there. Text is written as UTF-8."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _explained(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with _draft(path, data) as (draft, target):
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _is_stream(path: PathLike) -> bool:
    """Whether it is a device or a pipe, which must not be replaced. Raises if it may not be written."""
    target = Path(path)
    try:
        mode = target.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        if not target.parent.is_dir():
            raise InputError(f"cannot write {target}: the folder {target.parent} does not exist") from None
        return False
    if stat.S_ISDIR(mode):
        raise InputError(f"cannot write {target}: it is a folder")
    if not os.access(target, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied")
    return not stat.S_ISREG(mode)


@contextmanager
def _draft(path: PathLike, data: bytes) -> Iterator[tuple[Path, Path]]:
    """A passing file that holds the data, and beside it the file that `path` leads to."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft, target
    finally:
        with suppress(OSError):
            draft.unlink()


def read_json(path: PathLike) -> Any:
    """The value in a JSON file of UTF-8, UTF-16 or UTF-32. The text "-" means standard input."""
    if path == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    try:
        content = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        return json.loads(content, object_pairs_hook=_unambiguous)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path} is not JSON, or is cut short: {error.msg} at {where}") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path} is not JSON: {error}") from None


def _unambiguous(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """A person and a parser could take different copies of a repeated member."""
    record = dict(members)
    if len(record) < len(members):
        ((name, _),) = Counter(name for name, _ in members).most_common(1)
        raise InputError(f"an object has the member {name!r} twice")
    return record
