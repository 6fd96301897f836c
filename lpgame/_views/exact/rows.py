"""The rows of both tables, before they are set as text or as LaTeX. Their words hold the user's raw names."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from discretize.exact_strategies import DensityPiece, ExactAttack, ExactPart
from discretize.network import Network
from lpgame._result.exact import Exact
from lpgame._views.arc_words import arc_labels

Row = tuple[str, str, str]
ATTACKER_HEADER, DEFENDER_HEADER = ("probability", "length", "takes"), ("probability", "density", "where")
SHARES = "Positions are shares of an arc's length, from the node named first."


class StrategyRows:
    """Up to `most_rows` rows of each table, with up to `most_names` arcs and nodes in one attack.

    `number` and `text` set a fraction and a name in the medium.
    """

    def __init__(
        self,
        network: Network,
        exact: Exact,
        number: Callable[[Fraction], str],
        text: Callable[[object], str],
        most_rows: int,
        most_names: int,
    ) -> None:
        self._network, self._number, self._text = network, number, text
        self._most_rows, self._most_names = most_rows, most_names
        self._labels = arc_labels(network)
        self.has_positions = False
        self.attacker = [self._attack(attack) for attack in exact.attacker[:most_rows]]
        self.attacker += self._rest(len(exact.attacker), "attacks")
        self.defender = self._defender(exact)

    def _attack(self, attack: ExactAttack) -> Row:
        network, most = self._network, self._most_names
        arcs = sorted(filter(network.lengths.__getitem__, attack.arcs), key=lambda arc: -network.lengths[arc])
        names = [*map(self._stretch, attack.parts[:most]), *(self._label(arc) for arc in arcs[:most])]
        takes = self._listed(names, len(attack.parts) + len(arcs))
        if attack.nodes:
            nodes = self._listed(list(map(self._text, attack.nodes[:most])), len(attack.nodes))
            takes += f"; node{'s' * (len(attack.nodes) > 1)} {nodes}"
        return self._number(attack.probability), self._number(attack.length(network)), takes

    def _defender(self, exact: Exact) -> list[Row]:
        defender, number, most = exact.defender, self._number, self._most_rows
        atoms = sorted(defender.atoms, key=lambda atom: -atom.mass)[:most]
        rows = [(number(mass), "", f"at node {self._text(node)}") for node, mass in atoms]
        if defender.uniform:
            rows.insert(
                0, (number(defender.uniform), number(defender.uniform), "anywhere, uniformly by length")
            )
        count = len(defender.atoms) + len(defender.pieces) + bool(defender.uniform)
        shown = replace(defender, pieces=defender.pieces[: max(0, most - len(rows))])
        for mass, piece in zip(shown.piece_masses(self._network), shown.pieces, strict=True):
            rows.append((number(mass), number(piece.density), f"on {self._stretch(piece)}"))
        return rows[:most] + self._rest(count, "places")

    def _label(self, arc: int) -> str:
        return self._text(self._labels[arc])

    def _stretch(self, part: ExactPart | DensityPiece) -> str:
        if (part.start, part.end) == (0, 1):
            return self._label(part.arc)
        self.has_positions = True
        return f"{self._label(part.arc)} from {self._number(part.start)} to {self._number(part.end)}"

    def _listed(self, names: Sequence[str], count: int) -> str:
        more = count - self._most_names
        return ", ".join(names[: self._most_names]) + (f" and {more:,} more" if more > 0 else "")

    def _rest(self, count: int, what: str) -> list[Row]:
        more = count - self._most_rows
        return [("", "", f"and {more:,} more {what}, listed in the solution file")] if more > 0 else []


def spaced_traps(traps: int) -> str:
    return (
        f"The defender sets the {traps} traps 1/{traps} of the length apart, under a uniformly random shift"
    )
