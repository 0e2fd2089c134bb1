"""A stencil as a whole operator, against a C loop and findiff."""

import time
from collections.abc import Iterator
from functools import partial
from math import prod
from pathlib import Path

import numpy as np

from peers.problems import Array, WrongResult
from peers.timed import load

from .against_peers import speed_up
from .bench import HERE, Bench, Figure, Timing

EXPLICIT = "points = -3..=3, derivative = 1"
COMPACT = "points = -2..=2, derivative = 1, compact = -1..=1"
CACHED = 1 << 16
# Shapes and axes, as NumPy has them.
ARRAYS = {
    "4096": ((4096,), 0),
    "2^20": ((1 << 20,), 0),
    "160^3 along x": ((160, 160, 160), 2),
    "160^3 along z": ((160, 160, 160), 0),
}


class Race:
    """Each contender differentiates the same noise, and must get the result of the Fourier transform."""

    def __init__(self, bench: Bench, stencil: str, shape: tuple[int, ...], axis: int) -> None:
        self.bench, self.stencil, self.shape, self.axis = bench, stencil, shape, axis
        self.u = np.random.default_rng(1).random(shape)
        self.u.tofile(bench.scratch / "u.bin")
        k = 2 * np.pi * np.fft.rfftfreq(shape[axis]).reshape([-1] + [1] * (len(shape) - 1 - axis))
        if stencil == COMPACT:
            wavenumber = (14 / 9 * np.sin(k) + np.sin(2 * k) / 18) / (1 + 2 / 3 * np.cos(k))
        else:
            wavenumber = 1.5 * np.sin(k) - 0.3 * np.sin(2 * k) + np.sin(3 * k) / 30
        self.exact = np.fft.irfft(1j * wavenumber * np.fft.rfft(self.u, axis=axis), axis=axis)

    def timing(self, name: str, seconds: float, result: Array) -> Timing:
        # Values are at most 1, and the transform rounds some dozens of times.
        if not np.abs(result.reshape(self.shape) - self.exact).max() < 1e-12:
            raise WrongResult(f"{name} has another derivative")
        return Timing(name, seconds, self.u.size)

    def program(self, name: str, *command: str | Path) -> Timing:
        seconds = float(self.bench.output(*command))
        return self.timing(name, seconds, np.fromfile(self.bench.scratch / "out.bin"))

    def mepde(self, threads: int) -> Timing:
        numbers = [threads, len(self.shape) - 1 - self.axis, *reversed(self.shape)]
        program = self.bench.programs / "examples" / "whole_operator"
        return self.program(
            "mepde" if threads == 1 else f"mepde on {threads} threads",
            program,
            self.stencil,
            *map(str, numbers),
        )

    def c(self, bits: int) -> Timing:
        shape, axis = self.shape, self.axis
        sizes = {"SLABS": prod(shape[:axis]), "N": shape[axis], "WIDTH": prod(shape[axis + 1 :])}
        flags = [f"-D{name}={size}L" for name, size in sizes.items()]
        flags += [f"-DCOMPACT={int(self.stencil == COMPACT)}"] + [f"-mprefer-vector-width={bits}"] * (
            bits > 128
        )
        self.bench.output("gcc", "-O3", "-march=native", *flags, HERE / "operators.c", "-o", "loop")
        return self.program(f"C ({bits} bits)", self.bench.scratch / "loop")

    def findiff(self) -> Timing:
        compact = 3 if self.stencil == COMPACT else None
        derivative = load("findiff").Diff(self.axis, 1.0, periodic=True, acc=6, compact=compact)
        times = []
        for _ in range(2 if self.u.size > CACHED else 50):
            start = time.perf_counter()
            result = derivative(self.u)
            times.append(time.perf_counter() - start)
        return self.timing("findiff", min(times), result)


def operators(bench: Bench) -> Iterator[Figure]:
    for kind, stencil in {"explicit": EXPLICIT, "compact": COMPACT}.items():
        for size, (shape, axis) in ARRAYS.items():
            race = Race(bench, stencil, shape, axis)
            ours, shared, *loops = bench.race(
                *(partial(race.mepde, threads) for threads in (1, 2)),
                *(partial(race.c, bits) for bits in bench.vector_bits),
            )
            yield speed_up(f"operator, {kind}, {size}", ours, loops, 1)
            if prod(shape) > CACHED:
                yield speed_up(f"operator, {kind}, {size}, two threads", shared, loops, 1)
            # findiff is very slow to set up a compact operator on a long line.
            if "findiff" not in bench.skipped and not (stencil == COMPACT and shape[axis] > CACHED):
                theirs = race.findiff()
                yield Figure(
                    f"operator, {kind}, {size}, against findiff",
                    theirs.seconds / ours.seconds,
                    str(theirs),
                    10,
                )
