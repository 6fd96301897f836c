"""Sizes past which a source is refused. Each is well above real use."""

from discretize.errors import InputError

MOST_BYTES = 2**31
MOST_ARCS = 5_000_000
MOST_NODES = 2 * MOST_ARCS
MOST_ATTRIBUTES = 10_000
MOST_USED_ATTRIBUTES = 100
MOST_CONTACTS = 10 * MOST_ARCS
MOST_DEPTH = 100
MOST_EXPANSION = 200  # Networks shrink 5 to 30 times when they are packed.
FREELY_UNPACKED = 2**28  # Below this size, any expansion passes.


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES / 2**30:g} GiB")


def check_unpacked(size: int, packed: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"unpacked, the file is larger than the limit of {MOST_BYTES / 2**30:g} GiB")
    if size > max(FREELY_UNPACKED, MOST_EXPANSION * packed):
        raise InputError(
            f"unpacked, the file is larger than the limit of {MOST_EXPANSION} times its packed size; if it is"
            " a network, unpack it first"
        )


def workbook_memory(size: int) -> int:
    """The most memory for reading a workbook of this size."""
    return min(2**30 + MOST_EXPANSION * size, 4 * MOST_BYTES)


def check_arcs(count: int) -> None:
    if count > MOST_ARCS:
        raise InputError(f"there are more arcs than the limit of {MOST_ARCS:,}")


def check_nodes(count: int) -> None:
    if count > MOST_NODES:
        raise InputError(f"there are more nodes than the limit of {MOST_NODES:,}")


def check_attributes(count: int) -> None:
    if count > MOST_ATTRIBUTES:
        raise InputError(f"there are more columns or attributes than the limit of {MOST_ATTRIBUTES:,}")


def check_used_attributes(count: int) -> None:
    if count > MOST_USED_ATTRIBUTES:
        raise InputError(f"more attributes are named like lengths than the limit of {MOST_USED_ATTRIBUTES}")


def check_contacts(count: int) -> None:
    if count > MOST_CONTACTS:
        raise InputError(f"more pairs of segments touch than the limit of {MOST_CONTACTS:,}")


def check_depth(depth: int) -> None:
    if depth > MOST_DEPTH:
        raise InputError(f"the content is nested deeper than the limit of {MOST_DEPTH} levels")
