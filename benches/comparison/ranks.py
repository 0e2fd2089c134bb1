"""Two MPI ranks against one, and a model of many."""

import json
import math
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from .against_itself import GAS_PLANE, PROBLEMS, SPACE, Problem
from .against_peers import LINEAR
from .bench import Bench, Contender, Failed, Figure, Timing

RANK_PROBLEMS = {
    "linear1d, 2^22 cells": Problem(LINEAR, 1, 1 << 22, 512),
    "rotation2d, 1024^2": replace(PROBLEMS["rotation2d"], side=1024, steps=32),
    "a steady flow, 160^3": replace(SPACE, side=160),
    "Euler, 1024^2": replace(GAS_PLANE, side=1024, steps=6),
}
TINY = replace(SPACE, side=8, steps=4000)
SMALL = replace(SPACE, side=32, steps=200)
MODELLED_SIDE = 2048
# A large block's lines go in this many rounds, each with its messages.
ROUNDS = 8


def launcher(ranks: int) -> list[str]:
    """For Open MPI, on this machine alone."""
    if not shutil.which("mpirun"):
        raise Failed("there is no mpirun; install Open MPI, or name the other cases")
    local = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", *local, "-n", str(ranks)]


def on_ranks(bench: Bench, options: str, ranks: int, copies: int = 1) -> Contender:
    """So many copies of the run go at once, and the slowest counts."""
    command = (launcher(ranks) if ranks > 1 else []) + bench.command(options, 1)

    def run() -> Timing:
        with ThreadPoolExecutor(copies) as pool:
            runs = [json.loads(text) for text in pool.map(lambda _: bench.output(*command), range(copies))]
        updates = copies * math.prod(runs[0]["cells"]) * runs[0]["steps"]
        name = "two runs at once" if copies > 1 else "two ranks" if ranks > 1 else "one rank"
        return Timing(name, max(run["seconds"] for run in runs), updates)

    return run


def best(bench: Bench, options: str) -> list[Timing]:
    """One rank, two, and two runs that share nothing, which shows what the machine allows."""
    turns = [on_ranks(bench, options, 1), on_ranks(bench, options, 2), on_ranks(bench, options, 1, copies=2)]
    return replace(bench, rounds=3 * bench.rounds).race(*turns)


def added_seconds(bench: Bench, problem: Problem) -> float:
    """What a cut adds to a step."""
    _, two, apart = best(bench, problem.on(bench))
    return max(0.0, two.seconds - apart.seconds / 2) / problem.steps


def model(bench: Bench, cell_seconds: float) -> Iterator[Figure]:
    """Cubic blocks, cut three ways. Nothing overlaps, and a round's delay grows as log2 of the ranks."""
    delay = added_seconds(bench, TINY)
    line = max(0.0, added_seconds(bench, SMALL) - delay * SMALL.side**2 / 256) / SMALL.side**2
    detail = f"a cell {cell_seconds * 1e9:.0f} ns, a grid line's halo {line * 1e9:.0f} ns, a round {delay * 1e6:.0f} us"
    for count in (100, 1000, 10_000):
        side = MODELLED_SIDE / count ** (1 / 3)
        work = cell_seconds * side**3
        waits = 3 * (line * side**2 + ROUNDS * delay * math.log2(count))
        yield Figure(
            f"a model: efficiency at {MODELLED_SIDE}^3 on {count} ranks", work / (work + waits), detail
        )


def ranks(bench: Bench) -> Iterator[Figure]:
    constant = bench.peak_bytes(TINY.on(bench), 1, launcher(2))
    yield Figure("a rank's memory on a tiny grid, MB", constant / 1e6, "the constant")
    for name, problem in RANK_PROBLEMS.items():
        options = problem.on(bench)
        one, two, apart = best(bench, options)
        yield Figure(f"{name}, two ranks against one", two.rate / one.rate, f"{two}\n{one}\n{apart}", 1.7)
        short = replace(problem, steps=4).on(bench) + " --output end.nc"
        alone, shared = bench.peak_bytes(short, 1), bench.peak_bytes(short, 1, launcher(2))
        detail = f"{shared / 1e6:.0f} MB on a rank, {alone / 1e6:.0f} MB alone"
        share = (shared - constant) / (alone / 2)
        yield Figure(f"{name}, a rank's memory over its share", share, detail, at_most=1.3)
        if problem.options == SPACE.options:
            yield from model(bench, 2 / apart.rate)
