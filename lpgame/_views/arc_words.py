"""A short label for each arc, by which a reader can tell it from every other."""

from collections import Counter

from discretize.network import Network


def arc_labels(network: Network) -> list[str]:
    """Such as "a-b" or "loop at a". Arcs that would read alike add their numbers, as in "a-b (arc 3)"."""
    # Text is compared, and both ways round: a-b is parallel to b-a, and the nodes 1 and "1" look the same.
    readings = [
        (f"loop at {tail}",) if tail == head else (f"{tail}-{head}", f"{head}-{tail}")
        for tail, head, _ in network.arcs
    ]
    counts = Counter(text for texts in readings for text in set(texts))
    return [text if counts[text] == 1 else f"{text} (arc {arc})" for arc, (text, *_) in enumerate(readings)]
