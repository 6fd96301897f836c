"""The labels and places that yEd keeps in its own elements, inside GraphML's data."""

from typing import Any

from lpgame._networks.drafts.numbers import coordinate, is_number

LENGTH = "edge label"
LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")  # Also the key under which an element gathers its labels.


def note_start(tag: str, attributes: dict[str, str], data: dict[Any, Any]) -> None:
    if tag in ("Geometry", "RectD") and "graphics" not in data:
        box = {name.lower(): coordinate(value) for name, value in attributes.items()}
        x, y = box.get("x"), box.get("y")
        if x is not None and y is not None:
            data["graphics"] = x + (box.get("width") or 0) / 2, y + (box.get("height") or 0) / 2
    elif tag == "Label":
        note_text("Label.Text", attributes.get("Text", ""), data)


def note_text(tag: str, text: str, data: dict[Any, Any]) -> None:
    if tag in LABELS and (text := " ".join(text.split())):
        data.setdefault(LABELS, []).append(text)


def with_labels(kind: str, data: dict[Any, Any]) -> dict[str, Any]:
    """A node's first label is its name. An edge's number may be its length, and its other label a name."""
    labels = data.pop(LABELS)
    if kind == "node":
        return {"label": labels[0], **data}
    numbers, words = [x for x in labels if is_number(x)], [x for x in labels if not is_number(x)]
    return {LENGTH: "; ".join(numbers) or None, "label": next(iter(words), None), **data}
