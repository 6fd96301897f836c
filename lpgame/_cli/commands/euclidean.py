"""`lpgame euclidean`."""

import argparse
import json
import random
from typing import Any

from shapely.geometry import mapping

from discretize.network import Position
from discretize.numbers import round_down, round_up
from lpgame._api.euclidean import EuclideanSolution, euclidean
from lpgame._base.fractions import shown_exact
from lpgame._base.text import counted
from lpgame._cli import exits, shared
from lpgame._result.settings import checked_settings
from validation.paper.polygons import area_shares, polygons_in

_LISTED_PARTS = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "polygon",
        nargs="?",
        metavar="POLYGON",
        help="WKT or GeoJSON: a file, - for standard input, or the text itself (default: the unit square)",
    )
    shared.add_settings(parser, "traps", "seed")
    add("--parts", type=int, metavar="M", help="number of equal parts for the attacker (default 4 (K + 1))")
    add("--json", action="store_true", help="print JSON, with the parts as GeoJSON geometries")


def run(arguments: argparse.Namespace) -> int:
    seed = checked_settings(seed=arguments.seed).seed
    solution = euclidean(arguments.polygon, arguments.traps, parts=arguments.parts)
    rng = random.Random(seed)
    traps, taken = solution.defender.sample(rng), solution.attacker.choose(rng)
    drawn = solution, seed, traps, taken
    print(json.dumps(_record(*drawn)) if arguments.json else _text(*drawn))
    return exits.OK if solution.passed else exits.FAILED_CHECK


def _record(
    solution: EuclideanSolution, seed: int, traps: tuple[Position, ...], taken: list[int]
) -> dict[str, Any]:
    return {
        "traps": solution.traps,
        "area": solution.polygon.area,
        "value": float(solution.value),
        "exact_value": str(solution.value),
        "lower": round_down(solution.guarantee),
        "upper": round_up(solution.value),
        "exact_guarantee": str(solution.guarantee),
        "parts": len(solution.attacker.parts),
        "taken": solution.attacker.taken,
        "lp": {"value": solution.lp_value, "reduced": solution.lp_reduced, "passed": solution.passed},
        "notices": solution.notices,
        "draw": {"seed": seed, "traps": traps, "parts": taken},
        "polygon": mapping(solution.polygon),
        "part_geometries": [mapping(part) for part in solution.attacker.parts],
    }


def _text(solution: EuclideanSolution, seed: int, traps: tuple[Position, ...], taken: list[int]) -> str:
    parts, pieces = solution.attacker.parts, polygons_in(solution.polygon)
    holes = sum(len(piece.interiors) for piece in pieces)
    error = abs(area_shares(parts) * len(parts) - 1).max()
    matrix = "reduced by symmetry" if solution.lp_reduced else "from the whole matrix"
    more = f" and {len(taken) - _LISTED_PARTS:,} more" if len(taken) > _LISTED_PARTS else ""
    lines = [
        f"{counted(len(pieces), 'polygon')} with {counted(holes, 'hole')}, area {solution.polygon.area:.10g},"
        f" {counted(solution.traps, 'trap')}",
        *(f"  note: {notice}" for notice in solution.notices),
        "",
        f"value     {shown_exact(solution.value)} of the area (Theorem 1)",
        "defender  sets each trap uniformly at random, and concedes exactly the value",
        f"attacker  takes {solution.attacker.taken:,} of {len(parts):,} equal parts at random, and earns"
        f" {shown_exact(solution.guarantee)}, {float(solution.guarantee / solution.value):.2%} of the value",
        f"parts     their areas are equal to within a relative {error:.0e}",
        f"check     {'ok' if solution.passed else 'FAILED'}: the LP on the parts, {matrix}, gives"
        f" {solution.lp_value:.9g}",
        "",
        f"One draw, with seed {seed}",
        *(f"  trap at {x:.12g} {y:.12g}" for x, y in traps),
        f"  attack on parts {', '.join(map(str, taken[:_LISTED_PARTS]))}{more} (--json gives their shapes)",
    ]
    return "\n".join(lines)
