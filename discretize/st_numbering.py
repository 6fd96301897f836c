"""st-numberings, by Tarjan's list method (1986)."""

import random

from discretize.blocks import Ends, incidence


def st_numbering(ends: Ends, s: int, t: int, rng: random.Random | None = None) -> list[int]:
    """Order the points from s to t so that every other point has an earlier and a later neighbour.

    The graph must have no cut point once an arc joins s and t. Linear time, no recursion. `rng` varies the
    order.
    """
    around = incidence(ends)
    if rng is not None:
        for neighbours in around.values():
            rng.shuffle(neighbours)
    preorder, number = [s, t], {s: 0, t: 1}
    parent, low = {t: s}, {t: 0}
    stack = [(t, iter(around[t]))]
    while stack:
        point, onward = stack[-1]
        for _, other in onward:
            if other not in number:
                number[other] = low[other] = len(preorder)
                preorder.append(other)
                parent[other] = point
                stack.append((other, iter(around[other])))
                break
            low[point] = min(low[point], number[other])
        else:
            stack.pop()
            if stack:
                low[parent[point]] = min(low[parent[point]], low[point])

    after, before = {s: t}, {t: s}
    goes_before = {s: True}
    for point in preorder[2:]:
        above = parent[point]
        first = goes_before[preorder[low[point]]]
        left, right = (before[above], above) if first else (above, after[above])
        after[left], after[point], before[right], before[point] = point, right, point, left
        goes_before[above] = not first
    order = [s]
    while order[-1] != t:
        order.append(after[order[-1]])
    return order


def incoming_arcs(ends: Ends, order: list[int]) -> list[tuple[int, list[tuple[int, bool]]]]:
    """Each point of an st-numbering with the (arc, runs forward) pairs that reach it from earlier points.

    Taking those arcs and then the point, in turn, keeps both what is taken and what is left connected.
    """
    number = {point: index for index, point in enumerate(order)}
    incoming: list[list[tuple[int, bool]]] = [[] for _ in order]
    for arc, (tail, head) in ends.items():
        incoming[max(number[tail], number[head])].append((arc, number[tail] <= number[head]))
    return list(zip(order, incoming, strict=True))
