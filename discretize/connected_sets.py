"""Every connected set of a small graph, as bit masks."""

from collections.abc import Iterator, Sequence


def connected_sets(neighbours: Sequence[Sequence[int]]) -> Iterator[int]:
    """Yield each nonempty connected set of elements once. Bit e of a mask stands for element e."""
    adjacent = [sum(1 << other for other in around) for around in neighbours]
    for lowest in range(len(neighbours)):
        barred = (2 << lowest) - 1
        stack = [(1 << lowest, adjacent[lowest] & ~barred, barred)]
        while stack:
            chosen, border, barred = stack.pop()
            yield chosen
            while border:
                bit = border & -border
                border ^= bit
                barred |= bit
                stack.append((chosen | bit, (border | adjacent[bit.bit_length() - 1]) & ~barred, barred))
