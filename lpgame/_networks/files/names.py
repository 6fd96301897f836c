"""Telling networks from the other files of a folder or an archive. Reading never goes by a name."""

import re
from pathlib import PurePath

SUFFIXES = (
    *(".csv", ".tsv", ".edgelist", ".edges", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".graphml", ".graphmlz", ".gexf", ".gml", ".json", ".net", ".paj", ".tntp", ".gr", ".stp", ".inp"),
    *(".geojson", ".geojsonl", ".shp", ".gpkg", ".fgb", ".osm", ".pbf", ".zip"),
)
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_COMPRESSED = (".gz", ".bz2", ".xz")
_NODES = re.compile(r"(?:.*[_.-])?nodes?\.\w+|.*\.co")
_COMPANION = re.compile(r".*[_.-](?:nodes?|trips|flow)\.tntp|~\$.*")  # ~$ marks Excel's lock files.


def is_network(name: str) -> bool:
    plain = _plain(name)
    return PurePath(plain).suffix in SUFFIXES and not _COMPANION.fullmatch(plain)


def is_node_table(name: str) -> bool:
    return bool(_NODES.fullmatch(_plain(name)))


def is_shapefile_part(name: str) -> bool:
    """Whether the file only accompanies a .shp file."""
    return name.lower().endswith((*SHAPEFILE_PARTS[1:], ".sbn", ".sbx", ".qix", ".qpj", ".shp.xml"))


def _plain(name: str) -> str:
    path = PurePath(name.lower())
    return path.stem if path.suffix in _COMPRESSED else path.name
