"""Write docs/findings.md."""

import argparse
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import lpgame
from benchmarks.findings import cycles, figure4, real_networks, several_traps, trees
from benchmarks.findings.study import Scale, Study, paragraph
from lpgame._base.files import check_writable, write_atomically

_PAGE = Path(__file__).parents[2] / "docs" / "findings.md"
_SECTIONS = (figure4, trees, cycles, real_networks, several_traps)
_QUICK = Scale(
    figure4_steps=1,
    tree_arcs=(4, 6),
    trees_of_each_size=2,
    cyclic_arcs=(5,),
    cyclic_of_each_size=5,
    topohub_names="*/Ilan",
    several_traps_networks=("star:1,1,1",),
    gap=1e-2,
    cyclic_gap=1e-2,
    several_traps_gap=0.5,
)


def page(study: Study) -> str:
    blocks = [
        "# Findings",
        paragraph(
            'What the solver knows and the paper (Lidbetter and Lin, "A Booby Trap Game", arXiv:2412.01688)',
            f"does not. `make findings` wrote this page with lpgame {lpgame.__version__}, and computes every",
            "figure and verdict on it anew.",
        ),
        paragraph(
            "V is the value of the continuous game on total length 1, with one trap unless k is given. A gap",
            "is upper / lower - 1. Bounds are rounded outwards. A paragraph marked **Proven** follows from",
            "the solver's intervals. An interval can refute a formula but cannot prove it, so every claim of",
            "equality is marked as a conjecture. [Studies](studies.md) defines the random families.",
        ),
    ]
    for module in _SECTIONS:
        started = time.monotonic()
        blocks += module.section(study)
        print(f"{module.__name__} took {time.monotonic() - started:.0f} s", file=sys.stderr)
    return "\n\n".join(blocks) + "\n"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.findings", description=__doc__)
    add = parser.add_argument
    add("--out", type=Path, help="the page to write (default docs/findings.md)")
    add("--quick", action="store_true", help="a few small cases, printed unless --out is given")
    add("--cache", type=Path, help="keep the sweeps in this folder, and reuse what it holds")
    add("--workers", type=int, help="processes (default: one for each core)")
    add("--several-traps-seconds", type=float, metavar="S", help="time limit of each solve with k >= 2")
    arguments = parser.parse_args(argv)
    scale = _QUICK if arguments.quick else Scale()
    if arguments.several_traps_seconds is not None:
        scale = replace(scale, several_traps_seconds=arguments.several_traps_seconds)
    out = arguments.out or (None if arguments.quick else _PAGE)
    if out is not None:
        check_writable(out)
    with tempfile.TemporaryDirectory() as scratch:
        text = page(Study(scale, arguments.cache or Path(scratch), arguments.workers))
    if out is None:
        print(text, end="")
    else:
        write_atomically(out, text)


if __name__ == "__main__":
    main()
