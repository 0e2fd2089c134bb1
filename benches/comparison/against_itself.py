"""How mepde's cost changes with threads, precision and size."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from peers.problems import centres

from .against_peers import BOUNDED, IMPLICIT, LINEAR, ROTATION, SOD
from .bench import Bench, Figure


@dataclass(frozen=True)
class Load:
    """A run on a field with no uniform part, so that every cell costs the same."""

    options: str
    axes: int
    side: int
    steps: int

    def times(self, factor: int) -> "Load":
        return replace(self, side=round(self.side * factor ** (1 / self.axes)))

    def on(self, bench: Bench) -> str:
        if "--initial" in self.options:
            start = "--cells " + ",".join([str(self.side)] * self.axes)
        else:
            wave = np.sin(4 * np.pi * centres(self.side))
            start = bench.saved(0.5 + 0.4 * reduce(np.multiply.outer, [wave] * self.axes))
        return f"{self.options} {start} --steps {self.steps}"


GAS = "--equation euler --initial '1 + x*(1 - x); 0.5; 1 + x*x*(1 - x)'"
GAS_PLANE = Load("--equation euler --initial '1 + x*(1 - x); 0.5; 0.3; 1 + y*(1 - y)'", 2, 512, 10)
SPACE = Load(f"{BOUNDED} --vx '0.5 - y' --vy 'x - z' --vz 'y - 0.5' --courant 0.9", 3, 64, 6)
LOADS = {
    "linear1d": Load(LINEAR, 1, 4096, 100_000),
    "tvd": Load(f"{LINEAR} --limiter tvd", 1, 4096, 40_000),
    "implicit1d": Load(IMPLICIT, 1, 1 << 20, 20),
    "rotation2d": Load(f"{BOUNDED} {ROTATION} --courant 1", 2, 512, 20),
    "Euler": Load(GAS, 1, 10_000, 400),
}


def threads(bench: Bench) -> Iterator[Figure]:
    for name, load in [("rotation2d", replace(LOADS["rotation2d"], steps=100)), ("Euler, 512^2", GAS_PLANE)]:
        options = load.on(bench)
        one, two = bench.race(bench.mepde(options), bench.mepde(options, threads=2))
        yield Figure(f"{name}, two threads against one", two.rate / one.rate, f"{two}\n{one}", 1.7)


def precision(bench: Bench) -> Iterator[Figure]:
    for name, load in LOADS.items():
        double, single = bench.race(
            *(bench.mepde(f"{load.on(bench)} --precision {kind}") for kind in ("f64", "f32"))
        )
        yield Figure(f"{name}, f32 against f64", single.rate / double.rate, f"{single}\n{double}", 1.8)


def size(bench: Bench) -> Iterator[Figure]:
    def cost(name: str, smaller: str, larger: str, most: float = 1.3) -> Figure:
        small, large = bench.race(bench.mepde(smaller), bench.mepde(larger, repeats=1))
        return Figure(f"{name}, cost per cell", small.rate / large.rate, f"{large}\n{small}", at_most=most)

    for name, load in LOADS.items():
        yield cost(f"{name}, ten times the cells", load.on(bench), load.times(10).on(bench))
    early = f"{SOD} --time 0.02 --cells"
    yield cost("sod, ten times the cells", f"{early} 10000", f"{early} 100000")
    yield cost("256^3 against 64^3", SPACE.on(bench), SPACE.times(64).on(bench), 1.5)


def memory(bench: Bench) -> Iterator[Figure]:
    def peak(load: Load) -> int:
        return bench.peak_bytes(replace(load, steps=2).on(bench))

    for name, load, components, most in [
        ("linear1d, 2^24 cells", Load(LINEAR, 1, 1 << 24, 2), 1, 2.2),
        ("fct, 2^24 cells", Load(f"{LINEAR} --limiter fct", 1, 1 << 24, 2), 1, 3),
        ("implicit1d, 2^24 cells", Load(IMPLICIT, 1, 1 << 24, 2), 1, 4),
        ("a steady flow, 256^3", SPACE.times(64), 1, 8),
        ("Euler, 512^2", GAS_PLANE, 4, 4),
    ]:
        used, field = peak(load), 8 * components * load.side**load.axes
        yield Figure(
            f"{name}, peak memory over the field", used / field, f"{used / 1e6:.0f} MB", at_most=most
        )
    for name in ("implicit1d", "rotation2d"):
        small, large = peak(LOADS[name]), peak(LOADS[name].times(10))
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
