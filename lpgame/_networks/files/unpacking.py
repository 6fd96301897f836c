"""Taking a network out of gzip, bzip2, xz, zip and tar. Nothing is written to disk."""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import PurePosixPath
from typing import IO, Any

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import listed, matching
from lpgame._networks.files import names

_COMPRESSIONS = {
    rb"\x1f\x8b": ("gzip", "gzip"),
    rb"BZh[1-9](?:1AY&SY|\x17rE8P)": ("bzip2", "bz2"),
    rb"\xfd7zXZ": ("xz", "lzma"),
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_BLOCK = 2**20
_MOST_WRAPPINGS = 4

Members = dict[str, Callable[[], IO[bytes]]]


@dataclass(frozen=True)
class Content:
    """A file's unpacked bytes, and the options that are still to be applied.

    `shapefiles` has the parts of each shapefile by suffix; `data` is then the first one's .shp.
    """

    data: bytes
    options: Options
    shapefiles: Mapping[str, Mapping[str, bytes]] = field(default_factory=dict)
    notices: tuple[str, ...] = ()


def unpack(data: bytes, options: Options, *, for_nodes: bool = False) -> Content:
    """Of several files in an archive, take the one for `--layer`, or else the only network or node table."""
    limits.check_size(len(data))
    content, read = Content(data, options), partial(_read, packed=len(data))
    for _ in range(_MOST_WRAPPINGS + 1):
        data = content.data
        if found := next((kind for mark, kind in _COMPRESSIONS.items() if re.match(mark, data)), None):
            with _damage_reported(found[0]):
                content = replace(content, data=read(import_module(found[1]).open(io.BytesIO(data))))
        elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with _damage_reported("zip"):
                members = _zip_members(data)
                if _WORKBOOK_PARTS & members.keys():
                    return content
                content = _chosen(content, members, read, for_nodes)
        elif data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:100]:
            with _damage_reported("tar"):
                content = _chosen(content, _tar_members(data), read, for_nodes)
        else:
            return content
    raise InputError(f"the file is packed more often than the limit of {_MOST_WRAPPINGS} times")


@contextmanager
def _damage_reported(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Each of the libraries has several errors of its own.
        fault = (
            "is encrypted; unpack it first" if "password" in str(error) else f"cannot be unpacked: {error}"
        )
        cut = " (is it cut short?)" * ("not a zip" in fault)
        raise InputError(f"the {kind} file {fault:.200}{cut}") from None


def _read(stream: IO[bytes], packed: int) -> bytes:
    content = io.BytesIO()
    with stream:
        while block := stream.read(_BLOCK):
            content.write(block)
            limits.check_unpacked(content.tell(), packed)
    return content.getvalue()


def _zip_members(data: bytes) -> Members:
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()), len(data))
    return {x.filename: partial(archive.open, x) for x in archive.infolist() if not x.is_dir()}


def _tar_members(data: bytes) -> Members:
    import tarfile

    archive: Any = tarfile.TarFile(fileobj=io.BytesIO(data))
    limits.check_unpacked(sum(entry.size for entry in archive), len(data))
    return {x.name.removeprefix("./"): partial(archive.extractfile, x) for x in archive if x.isfile()}


def _chosen(content: Content, members: Members, read: Callable[..., bytes], for_nodes: bool) -> Content:
    options = content.options
    visible = [
        name for name in members if not PurePosixPath(name).name.startswith(".") and "__MACOSX/" not in name
    ]
    whole = [name for name in visible if not names.is_shapefile_part(name)] or visible
    chosen = _called(options.layer, whole) if options.layer else []
    if chosen:
        options = replace(options, layer=None)
    else:
        usual = [name for name in whole if names.is_network(name)]
        wanted = [name for name in (whole if for_nodes else usual) if names.is_node_table(name) == for_nodes]
        chosen = _shapefiles(whole) if not (for_nodes and wanted) else []
        chosen = chosen or wanted or usual or whole
    if not chosen:
        raise InputError("the archive is empty")
    if chosen == _shapefiles(chosen):
        folded = {name.lower(): members[name] for name in visible}
        short = len({PurePosixPath(name).stem for name in chosen}) == len(chosen)
        layers = {
            PurePosixPath(name).stem if short else name: {
                part: read(opener())
                for part in names.SHAPEFILE_PARTS
                if (opener := members.get(name[:-4] + part) or folded.get(name[:-4].lower() + part))
            }
            for name in chosen
        }
        return Content(next(iter(layers.values()))[".shp"], options, layers, content.notices)
    if len(chosen) > 1:
        way = "unpack the one with the nodes" if for_nodes else "choose one with --layer NAME"
        raise InputError(f"the archive holds several files: {listed(chosen)}; {way}")
    notices = [f"read {chosen[0]!r} from the archive"] * (len(whole) > 1)
    return Content(read(members[chosen[0]]()), options, notices=(*content.notices, *notices))


def _shapefiles(members: list[str]) -> list[str]:
    return [name for name in members if name.lower().endswith(".shp")]


def _called(wanted: str, members: list[str]) -> list[str]:
    """The members with this path, name or stem."""
    return matching(wanted, members) or [
        name for name in members if matching(wanted, (PurePosixPath(name).name, PurePosixPath(name).stem))
    ]
