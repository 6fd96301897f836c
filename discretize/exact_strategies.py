"""Strategies written in fractions, and their JSON values, in which each fraction is text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from discretize.attacks import Attack, Attacker, Part
from discretize.blocks import block_tree
from discretize.errors import InputError
from discretize.network import Network, Node
from discretize.placements import Anywhere, AtNode, Defender, OnStretch, Placement, Spot
from discretize.records import Record, checked, field

# Python refuses to convert between text and whole numbers of over 4,300 digits.
MOST_DIGITS = 4000
_FRACTION = re.compile(rf"([0-9]{{1,{MOST_DIGITS}}})(?:/([1-9][0-9]{{0,{MOST_DIGITS - 1}}}))?")
# `float`, or `unrounded` for code that reads every number through `discretize.numbers.exact`.
Conversion = Callable[[Fraction], Any]


class ExactPart(NamedTuple):
    """The open interval of an arc between two shares of its length, counted from its tail."""

    arc: int
    start: Fraction
    end: Fraction


class ExactAttack(NamedTuple):
    """An attack that is played with `probability`. The other fields mean what they do in `Attack`."""

    probability: Fraction
    arcs: tuple[int, ...] = ()
    parts: tuple[ExactPart, ...] = ()
    nodes: tuple[Node, ...] = ()

    def length(self, network: Network) -> Fraction:
        """The attack's length on the scale of total length 1."""
        lengths = network.integer_lengths
        parts = sum(lengths[arc] * (end - start) for arc, start, end in self.parts)
        return (sum(map(lengths.__getitem__, self.arcs)) + parts) / Fraction(block_tree(network).total)


class Atom(NamedTuple):
    """The trap is at `node` with probability `mass`."""

    node: Node
    mass: Fraction


class DensityPiece(NamedTuple):
    """A part of an arc, as in `ExactPart`, with a probability of `density` times its share of the network."""

    arc: int
    start: Fraction
    end: Fraction
    density: Fraction


@dataclass(frozen=True)
class ExactDefender:
    """One trap: the sum of `atoms`, `pieces`, and the density `uniform` on the whole network.

    If `spaced`, the network is a line or circle, and its k traps are 1/k apart under a uniform shift.
    """

    atoms: tuple[Atom, ...] = ()
    pieces: tuple[DensityPiece, ...] = ()
    uniform: Fraction = Fraction(0)
    spaced: bool = False

    def piece_masses(self, network: Network) -> list[Fraction]:
        """The probability of each piece."""
        lengths = network.integer_lengths
        total = sum(lengths)
        return [
            density * (end - start) * Fraction(lengths[arc], total)
            for arc, start, end, density in self.pieces
        ]


def unrounded(number: Fraction) -> Fraction:
    return number


def as_attacker(attacks: Sequence[ExactAttack], number: Conversion) -> Attacker:
    plain = (
        Attack(x.arcs, tuple(Part(arc, number(a), number(b)) for arc, a, b in x.parts), x.nodes)
        for x in attacks
    )
    return Attacker(tuple(plain), tuple(number(attack.probability) for attack in attacks))


def as_defender(network: Network, defender: ExactDefender, number: Conversion) -> Defender:
    """The defender of one trap as a mix of placements."""
    spots: list[tuple[Fraction, Spot]] = [(mass, AtNode(node)) for node, mass in defender.atoms]
    for mass, (arc, start, end, _) in zip(defender.piece_masses(network), defender.pieces, strict=True):
        spots.append((mass, OnStretch(arc, number(start), number(end))))
    if defender.uniform:
        spots.append((defender.uniform, Anywhere()))
    return Defender(tuple(Placement((spot,)) for _, spot in spots), tuple(number(mass) for mass, _ in spots))


def exact_attacker_record(attacks: Sequence[ExactAttack]) -> list[Record]:
    return [
        {
            "probability": str(attack.probability),
            "arcs": list(attack.arcs),
            "parts": [{"arc": arc, "start": str(start), "end": str(end)} for arc, start, end in attack.parts],
            "nodes": list(attack.nodes),
        }
        for attack in attacks
    ]


def exact_defender_record(defender: ExactDefender) -> Record:
    return {
        "atoms": [{"node": node, "mass": str(mass)} for node, mass in defender.atoms],
        "pieces": [
            {"arc": arc, "start": str(start), "end": str(end), "density": str(density)}
            for arc, start, end, density in defender.pieces
        ],
        "uniform": str(defender.uniform),
        "spaced": defender.spaced,
    }


def read_exact_attacker(record: Any) -> tuple[ExactAttack, ...]:
    attacks = []
    for number, entry in enumerate(field(record, "attacker", list, "'exact'")):
        where = f"exact attack {number}"
        arcs, parts, nodes = (field(entry, key, list, where, ()) for key in ("arcs", "parts", "nodes"))
        attacks.append(
            ExactAttack(
                fraction_field(entry, "probability", where),
                tuple(checked(arc, int, f"an arc of {where}") for arc in arcs),
                tuple(_part(part, f"a part of {where}") for part in parts),
                tuple(checked(node, (str, int), f"a node of {where}") for node in nodes),
            )
        )
    return tuple(attacks)


def read_exact_defender(record: Any) -> ExactDefender:
    defender = field(record, "defender", dict, "'exact'")
    where, an_atom, a_piece = (f"{what}the exact defender" for what in ("", "an atom of ", "a piece of "))
    return ExactDefender(
        tuple(
            Atom(field(atom, "node", (str, int), an_atom), fraction_field(atom, "mass", an_atom))
            for atom in field(defender, "atoms", list, where, ())
        ),
        tuple(
            DensityPiece(*_part(piece, a_piece), fraction_field(piece, "density", a_piece))
            for piece in field(defender, "pieces", list, where, ())
        ),
        fraction_field(defender, "uniform", where, "0"),
        field(defender, "spaced", bool, where, False),
    )


def fraction_field(record: Any, key: str, where: str, *default: str) -> Fraction:
    """`record[key]`, which must be the text of a fraction that is not negative."""
    text = field(record, key, str, where, *default)
    match = _FRACTION.fullmatch(text)
    if match is None:
        raise InputError(f"'{key}' of {where} must be a fraction such as 20/81, not {text!r:.40}")
    return Fraction(int(match[1]), int(match[2] or 1))


def _part(record: Any, where: str) -> ExactPart:
    start, end = (fraction_field(record, key, where) for key in ("start", "end"))
    return ExactPart(field(record, "arc", int, where), start, end)
