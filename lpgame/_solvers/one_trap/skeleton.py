"""Skeletons: small models of a network, made of chains between joints, on which the game is solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from discretize.blocks import Block, block_tree
from discretize.chains import Bead, Chain, trace_chains
from discretize.network import Network


@dataclass(frozen=True)
class Skeleton:
    """Chains between joints. A joint is a bead of the network, or a negative number that stands for none.

    A chain in `threads` is connected only from its ends, so it allows no inner interval. A chain in `bags`
    allows any subset. With threads the attacker is weaker than in the network, and only lower bounds carry
    over; with bags he is stronger, and only upper bounds do. `longest_folded` is the most that an attack
    inside one bead can earn.
    """

    network: Network
    chains: Sequence[Chain]
    beads: dict[int, Bead]
    longest_folded: float
    threads: frozenset[int] = frozenset()
    bags: frozenset[int] = frozenset()

    @property
    def links(self) -> list[tuple[int, int]]:
        return [(chain.tail, chain.head) for chain in self.chains]


@dataclass(frozen=True)
class Core:
    """The blocks of a network that are left when branches are folded into beads at their points.

    `folded` has the length and the first block of each such branch.
    """

    network: Network
    blocks: list[Block] = field(default_factory=list)
    beads: dict[int, Bead] = field(default_factory=dict)
    folded: list[tuple[float, int]] = field(default_factory=list)

    def ends(self, blocks: Sequence[Block]) -> dict[int, tuple[int, int]]:
        return {arc: self.network.arc_ends[arc] for block in blocks for arc in block.arcs}

    @property
    def longest_folded(self) -> float:
        return max(self.folded, default=(0.0, 0))[0]

    def skeleton(self) -> Skeleton:
        """The skeleton with the same game as the core."""
        chains = trace_chains(self.network, dict(sorted(self.ends(self.blocks).items())), beads=self.beads)
        return Skeleton(self.network, chains, self.beads, self.longest_folded)


def value_floor(network: Network) -> float:
    """A number just below the value, from a split that is known to exist. It steers, and is never reported.

    The longest branch a at a centroid earns a(1 - a) against the rest. Without a centroid some split has
    at least a third on each side.
    """
    tree = block_tree(network)
    side = 1 / 3 if tree.central is not None else tree.weights[tree.branches(tree.root)[0]] / tree.total
    return side * (1 - side) * (1 - 1e-9)


def fold(network: Network, may_fold: Callable[[int, float], bool]) -> Core:
    """Fold each outermost branch for which `may_fold(first block, length)` holds.

    A branch shorter than the value never needs a trap, and the attacker takes it just when he takes the
    point it hangs from, so folding it keeps the game.
    """
    tree = block_tree(network)
    core = Core(network)
    points = [tree.root]
    if tree.central is not None:
        core.blocks.append(tree.blocks[tree.central])
        points += core.blocks[0].points
    for point in points:
        if point not in tree.children:
            continue
        short = []
        for block in tree.branches(point):
            if may_fold(block, tree.weights[block] / tree.total):
                short.append(block)
                core.folded.append((tree.weights[block] / tree.total, block))
            else:
                core.blocks.append(tree.blocks[block])
                points += tree.blocks[block].points
        if short:
            length = sum(tree.weights[block] for block in short) / tree.total
            core.beads[point] = Bead(point, length, *tree.gather(short))
    return core
