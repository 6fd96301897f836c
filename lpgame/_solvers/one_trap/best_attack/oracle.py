"""The attacker's best response to one trap on a board."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from discretize.network import Floats
from discretize.numbers import rounding_margin
from lpgame._solvers.one_trap.best_attack import evaluation
from lpgame._solvers.one_trap.best_attack.circuit import (
    BOTH,
    EMPTY,
    NOTHING,
    WHOLE,
    ChainGates,
    Gates,
    bag_gates,
    chain_gates,
)
from lpgame._solvers.one_trap.best_attack.elimination import connect
from lpgame._solvers.one_trap.board import Board

_PRICES = np.linspace(-1, 1, 13)
_MOST_PIECES, _MOST_PIECES_TO_SEARCH = 8192, 256
_WORK = 1e8


@dataclass(frozen=True)
class Reply:
    """No attack earns over `bound`. `attacks` has a row of shares for each good one, best first."""

    bound: float
    attacks: Floats


class Oracle:
    """Maximises length * (1 - mass) over the connected attacks of a skeleton, on any of its boards.

    It computes the front of every gate of the skeleton's circuit. The cost is exponential in the treewidth
    of the blocks, and otherwise polynomial in the size of the fronts.
    """

    def __init__(self, board: Board) -> None:
        skeleton = board.skeleton
        # The gates between joints outlive refinement, so they point at slots that each board fills in.
        gates = Gates()
        slots = [ChainGates(*(gates.add(NOTHING, 0) for _ in ChainGates._fields)) for _ in skeleton.chains]
        self._slot_count = len(gates.rows)
        joints = {joint.point: gates.add(WHOLE, element) for element, joint in enumerate(board.joints)}
        outputs = connect(gates, skeleton.links, slots, joints)
        for index, slot in enumerate(slots):
            outputs += [slot.prefix, slot.suffix] if index in skeleton.threads else [slot.inner]
        self._between_joints = np.array(gates.rows[self._slot_count :], dtype=np.int64).reshape(-1, 3)
        self._slot_outputs = np.array(outputs)
        self.move_to(board)

    def move_to(self, board: Board) -> None:
        """Answer for another board of the same skeleton from now on."""
        gates = Gates()
        slots: list[int] = []
        for chain, cells in enumerate(pairwise(board.firsts.tolist())):
            slots += (bag_gates if chain in board.skeleton.bags else chain_gates)(gates, range(*cells))
        place = np.concatenate([[EMPTY], slots, len(gates.rows) + np.arange(len(self._between_joints))])
        between = self._between_joints.copy()
        inner = between[:, 0] >= BOTH
        between[inner, 1:] = place[between[inner, 1:]]
        self._gates = np.concatenate([np.array(gates.rows, dtype=np.int64), between])
        self._outputs = np.unique(place[self._slot_outputs]).astype(np.int64)
        self._lengths = board.lengths

    def respond(
        self,
        masses: Floats,
        solid: np.ndarray,
        floor: float,
        loss: float = 0.0,
        count: int = 1,
        rigorous: bool = True,
    ) -> Reply:
        """Bound the best payoff against these masses, and give up to `count` attacks that earn over `floor`.

        The bound is never below `floor`, which must be positive; a high one saves work. Elements that are
        `solid` are taken whole or not at all. Each front may be lowered by `loss` to keep it small.
        Unless `rigorous`, fronts may be raised too: that finds good attacks sooner, but proves no bound.
        """
        gates, outputs, lengths = self._gates, self._outputs, self._lengths
        # An attack that earns over the floor gains by backing out of a cell of density over 1 / floor.
        divisible = ~solid & (masses * floor < lengths)
        slopes = np.divide(masses, lengths, out=np.zeros_like(masses), where=divisible)
        # Earning over the floor takes price * length - mass > 2 sqrt(price * floor) - 1, at every price.
        prices = floor**_PRICES
        needed = (
            2 * np.sqrt(prices * floor) - 1 - evaluation.completions(gates, outputs, lengths, masses, prices)
        )
        pool, starts, operations = evaluation.all_fronts(
            gates,
            lengths,
            masses,
            slopes,
            prices,
            needed,
            max(loss, 1e-15),
            _MOST_PIECES if rigorous else _MOST_PIECES_TO_SEARCH,
            rigorous,
            _WORK,
        )
        payoffs, targets = evaluation.peaks(pool, starts, outputs)
        good = np.flatnonzero(payoffs > floor)
        good = good[np.argsort(-payoffs.flat[good], kind="stable")[:count]]
        tops = outputs[good // payoffs.shape[1]]
        attacks = evaluation.traced(gates, pool, starts, lengths, tops, targets.flat[good])
        return Reply(max(floor, float(payoffs.max())) + rounding_margin(operations + len(lengths)), attacks)
