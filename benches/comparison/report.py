"""Runs the cases, and prints each figure beside its target."""

import sys
import tempfile
import textwrap
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from peers.problems import WrongResult

from . import against_itself, against_peers, filled, operators, ranks
from .bench import Bench, Failed, Figure
from .chart import chart

CASES = {
    "linear1d": against_peers.linear1d,
    "linear1d-large": against_peers.linear1d_large,
    "implicit1d": against_peers.implicit1d,
    "filled": filled.filled,
    "rotation2d": against_peers.rotation2d,
    "rotation2d-small": against_peers.rotation2d_small,
    "sod": against_peers.sod,
    "euler2d": against_peers.euler2d,
    "accuracy1d": against_peers.accuracy1d,
    "operator": operators.operators,
    "derive": against_peers.derive,
    "limiters": against_peers.limiters,
    "emitted": against_peers.emitted,
    "library": against_itself.library,
    "threads": against_itself.threads,
    "precision": against_itself.precision,
    "size": against_itself.size,
    "memory": against_itself.memory,
    "ranks": ranks.ranks,
}


def show(figure: Figure) -> None:
    ends = {"at least": figure.at_least, "at most": figure.at_most}
    target = " and ".join(f"{words} {end:.3g}" for words, end in ends.items() if end)
    verdict = f"  {'met' if figure.is_met else 'MISSED'}: {target}" if target else ""
    print(
        f"{figure.name:64}{figure.value:8.2f}{verdict}\n{textwrap.indent(figure.detail, '    ')}", flush=True
    )


def report(cases: Sequence[str], programs: Path, options: Namespace) -> int:
    """Gives the exit status."""
    charted, status = [], 0
    with tempfile.TemporaryDirectory(prefix="mepde-") as scratch:
        bench = Bench(programs, Path(scratch), options.skip, options.simd, options.rounds)
        multiply_adds, bandwidth = (limit / 1e9 for limit in bench.limits)
        print(
            f"One core: {multiply_adds:.1f}e9 multiply-adds and {bandwidth:.1f} GB to and from memory a second\n"
        )
        for case in cases:
            try:
                for figure in CASES[case](bench):
                    show(figure)
                    charted += [figure] if figure.peer else []
            except (Failed, WrongResult) as problem:
                print(f"{case}: {problem}", file=sys.stderr)
                status = 1
    if charted:
        options.chart.parent.mkdir(parents=True, exist_ok=True)
        options.chart.write_text(chart(charted), encoding="utf-8")
        print(f"\nThe chart is {options.chart}")
    return status
