"""Writing files atomically, and reading JSON with errors that name the cause."""

import json
import os
import secrets
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from discretize.errors import InputError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Raise now, before any long work, if `path` could not be written."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: permission denied")


def check_outputs(source: PathLike, *targets: PathLike | None) -> None:
    """Raise unless each target can be written, and would replace neither `source` nor another target."""
    taken = {os.path.realpath(source): "the file that is read"} if os.path.isfile(source) else {}
    for target in (x for x in targets if x is not None):
        path = os.path.realpath(target)
        if path in taken:
            raise InputError(f"cannot write {target}: that would replace {taken[path]}; choose another name")
        if os.path.isfile(path) or not os.path.exists(target):
            taken[path] = "another output"
        check_writable(target)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file at once, so that a failure leaves what was there. Text is written as UTF-8."""
    check_writable(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A device or a pipe must not be replaced.
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def read_json(path: PathLike) -> Any:
    """The value in a JSON file of UTF-8, UTF-16 or UTF-32. The text "-" means standard input."""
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
