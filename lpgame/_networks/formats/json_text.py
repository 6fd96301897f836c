"""JSON files, whose values are read like Python's own."""

import json
import re
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.drafts.draft import Draft, with_notices
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.objects import draft_of_object


def read(text: str, options: Options) -> Draft | Network:
    read = draft_of_object(json_value(text), options)
    if isinstance(read, Network):
        idle = options.refuse(("ends", "crs", "decimal"), "a saved solution", lenient=True)
        return with_notices(read, *idle)
    if read.end_names:
        return read
    return read.noting(*options.refuse(("ends",), "JSON whose arcs are lists", lenient=True))


def json_value(text: str) -> Any:
    """The JSON value, or the list of them in a file with one on each line."""
    decoder, gap = json.JSONDecoder(), re.compile(r"[\s\x1e]*")
    values: list[Any] = []
    end = 0
    try:
        while (found := gap.match(text, end)) and found.end() < len(text):
            value, end = decoder.raw_decode(text, found.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is malformed or cut short at line {error.lineno}, column {error.colno}: {error.msg}"
            + (" (JSON allows no comments)" if text.startswith(("//", "/*"), error.pos) else "")
            + (" (JSON allows no trailing comma)" if text[: error.pos].rstrip().endswith(",") else "")
            * text.startswith(("]", "}"), error.pos)
        ) from None
    except ValueError:
        raise InputError("the JSON holds a whole number with thousands of digits") from None
    return values[0] if len(values) == 1 else values
