"""How mepde's cost changes with threads, precision and size."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from peers.problems import centres

from .against_peers import BOUNDED, IMPLICIT, LINEAR, ROTATION, SOD
from .bench import Bench, Figure


@dataclass(frozen=True)
class Problem:
    """A run on a field with no uniform part, so that every cell costs the same."""

    options: str
    axes: int
    side: int
    steps: int

    def times(self, factor: int) -> "Problem":
        return replace(self, side=round(self.side * factor ** (1 / self.axes)))

    def on(self, bench: Bench) -> str:
        if "--initial" in self.options:
            start = "--cells " + ",".join([str(self.side)] * self.axes)
        else:
            wave = np.sin(4 * np.pi * centres(self.side))
            start = bench.saved(0.5 + 0.4 * reduce(np.multiply.outer, [wave] * self.axes))
        return f"{self.options} {start} --steps {self.steps}"


GAS = "--equation euler --initial '1 + x*(1 - x); 0.5; 1 + x*x*(1 - x)'"
GAS_PLANE = Problem("--equation euler --initial '1 + x*(1 - x); 0.5; 0.3; 1 + y*(1 - y)'", 2, 512, 10)
SPACE = Problem(f"{BOUNDED} --vx '0.5 - y' --vy 'x - z' --vz 'y - 0.5' --courant 0.9", 3, 64, 6)
PROBLEMS = {
    "linear1d": Problem(LINEAR, 1, 4096, 100_000),
    "tvd": Problem(f"{LINEAR} --limiter tvd", 1, 4096, 40_000),
    "implicit1d": Problem(IMPLICIT, 1, 1 << 20, 20),
    "rotation2d": Problem(f"{BOUNDED} {ROTATION} --courant 1", 2, 512, 20),
    "Euler": Problem(GAS, 1, 10_000, 400),
}


def threads(bench: Bench) -> Iterator[Figure]:
    for name, problem in [
        ("rotation2d", replace(PROBLEMS["rotation2d"], steps=100)),
        ("Euler, 512^2", GAS_PLANE),
    ]:
        options = problem.on(bench)
        one, two = bench.race(bench.mepde(options), bench.mepde(options, threads=2))
        yield Figure(f"{name}, two threads against one", two.rate / one.rate, f"{two}\n{one}", 1.7)


def precision(bench: Bench) -> Iterator[Figure]:
    for name, problem in PROBLEMS.items():
        double, single = bench.race(
            *(bench.mepde(f"{problem.on(bench)} --precision {kind}") for kind in ("f64", "f32"))
        )
        yield Figure(f"{name}, f32 against f64", single.rate / double.rate, f"{single}\n{double}", 1.8)


def size(bench: Bench) -> Iterator[Figure]:
    def cost(name: str, smaller: str, larger: str, most: float = 1.3) -> Figure:
        small, large = bench.race(bench.mepde(smaller), bench.mepde(larger, repeats=1))
        return Figure(f"{name}, cost per cell", small.rate / large.rate, f"{large}\n{small}", at_most=most)

    for name, problem in PROBLEMS.items():
        yield cost(f"{name}, ten times the cells", problem.on(bench), problem.times(10).on(bench))
    early = f"{SOD} --time 0.02 --cells"
    yield cost("sod, ten times the cells", f"{early} 10000", f"{early} 100000")
    yield cost("256^3 against 64^3", SPACE.on(bench), SPACE.times(64).on(bench), 1.5)


def memory(bench: Bench) -> Iterator[Figure]:
    def peak(problem: Problem) -> int:
        return bench.peak_bytes(replace(problem, steps=2).on(bench))

    for name, problem, components, most in [
        ("linear1d, 2^24 cells", Problem(LINEAR, 1, 1 << 24, 2), 1, 2.2),
        ("fct, 2^24 cells", Problem(f"{LINEAR} --limiter fct", 1, 1 << 24, 2), 1, 3),
        ("implicit1d, 2^24 cells", Problem(IMPLICIT, 1, 1 << 24, 2), 1, 4),
        ("a steady flow, 256^3", SPACE.times(64), 1, 5.15),
        ("Euler, 512^2", GAS_PLANE, 4, 4),
    ]:
        used, field = peak(problem), 8 * components * problem.side**problem.axes
        yield Figure(
            f"{name}, peak memory over the field", used / field, f"{used / 1e6:.0f} MB", at_most=most
        )
    for name in ("implicit1d", "rotation2d"):
        small, large = peak(PROBLEMS[name]), peak(PROBLEMS[name].times(10))
        detail = f"{large / 1e6:.0f} MB and {small / 1e6:.0f} MB"
        yield Figure(f"{name}, ten times the cells, peak memory", large / small, detail, at_most=10)


def library(bench: Bench) -> Iterator[Figure]:
    def ratio(name: str, other: str) -> float:
        return float(bench.library[other]) / float(bench.library[name])

    yield Figure("macro against run-time declaration", ratio("macro", "run time"), "upwind5", 0.8, 1 / 0.8)
    yield Figure(
        "step_periodic against a stepper", ratio("step_periodic", "run time"), "one call for each step"
    )
    yield Figure("a spike on zeros against a sine", ratio("spike", "sine"), "its tails are subnormal", 0.5)
