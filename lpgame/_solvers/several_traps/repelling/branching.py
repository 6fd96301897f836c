"""Where to split a box: where its mix is least like a real attack."""

from discretize.kernels import lean_part
from discretize.network import Floats
from lpgame._solvers.several_traps.repelling.scaffold import HELD, OPEN, MixedBoxes, Scaffold
from lpgame._solvers.several_traps.repelling.tangent import Matrices, add_multiple, dot, trace
from lpgame._solvers.several_traps.repelling.tuning import MIXING


@lean_part
def choose_cut(
    scaffold: Scaffold, matrices: Matrices, box: MixedBoxes, prices: Floats, spare: Floats
) -> tuple[int, int]:
    """An end and a reach, which exceeds the chain's cells for a crossing. (-1, 0) if all is decided."""
    undecided, way_out, appeal = 0.0, -1, -1.0
    blurred, cut, most_blur = -1, 0, -1.0
    for here in range(len(box.junctions)):
        if box.junctions[here].state != HELD:
            undecided += box.junctions[here].weight
            continue
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            end, least = scaffold.ends[index], box.limits[index].least
            far = box.junctions[end.far]
            if far.state == OPEN and box.limits[index].most > end.cells:
                score = far.weight
                for step in range(end.cells):
                    score += scaffold.lengths[(end.slot + end.stride * step) >> 1]
                if score > appeal:
                    way_out, appeal = index, score
            most = min(box.limits[index].most, end.cells - box.limits[end.other].least)
            if most - least < 2:
                continue
            reach, blur = float(least), 0.0
            for step in range(least, most):
                reach += box.taken[end.slot + end.stride * step]
            if least + 1e-3 < reach < most - 1e-3:
                price = mass = 1e-30
                for entry in range(len(spare)):
                    spare[entry] = 0.0
                for step in range(least, most):
                    slot = end.slot + end.stride * step
                    matrix = matrices.packed[slot >> 1]
                    add_multiple(spare, box.taken[slot] - min(1.0, max(0.0, reach - step)), matrix)
                    price, mass = price + prices[slot >> 1], mass + trace(matrix, matrices.size)
                blur = dot(spare, spare) * (price / mass) ** 2
            if blur > most_blur:
                blurred, most_blur = index, blur
                cut = min(most - 1, max(least + 1, int((4 * reach + least + most) / 6 + 0.5)))
    if way_out >= 0 and most_blur < MIXING.crossing * min(1.0, undecided) + 1e-9:
        return way_out, scaffold.ends[way_out].cells + 1
    return blurred, cut
