"""A limited tracer in a varying flow, on a field with no empty or level part."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from peers.problems import Array, WrongResult, centres
from peers.timed import load

from .against_peers import BOUNDED, speed_up
from .bench import HERE, Bench, Contender, Failed, Figure, Timing

# Those that the C loop's header gives.
C_FLAGS = shlex.split("-O3 -march=native -ffinite-math-only -fno-signed-zeros -fno-trapping-math")
# For each side: the steps, and the least ratio to the C loop.
SIZES = {96: (3000, 1.1), 512: (400, 1.3), 2048: (64, 1.3)}
SIDE = 512
STEPS = 200
SPEED = 1.8
ROTATION = f"--vx '{SPEED}*(0.5 - y)' --vy '{SPEED}*(x - 0.5)'"
WAVES = "0.5 + 0.4*sin(2*pi*x)*sin(2*pi*y)"
COAST = "hypot(x - 0.5, y - 0.5) < 0.46 + 0.03*sin(40*atan2(y - 0.5, x - 0.5))"
# Runs are short and the machine's speed drifts, so the contenders take more turns than in other cases.
MORE_ROUNDS = 3


def waves(side: int) -> Array:
    wave = np.sin(2 * np.pi * centres(side))
    return 0.5 + 0.4 * np.multiply.outer(wave, wave)


def checksum(field: Array) -> float:
    return float((field * np.multiply.outer(*[centres(len(field))] * 2)).mean())


def c_loop(bench: Bench, side: int, steps: int, bits: int) -> Contender:
    program = bench.scratch / f"filled{bits}"
    width = [f"-mprefer-vector-width={bits}"] * (len(bench.vector_bits) > 1)
    bench.output("gcc", *C_FLAGS, *width, HERE.parent / "peers" / "filled.c", "-lm", "-o", program)

    def run() -> Timing:
        seconds, total = map(float, bench.output(program, str(side), str(steps)).split())
        return Timing("c", seconds, side**2 * steps, total)

    return run


def over_c(bench: Bench) -> Iterator[Figure]:
    for side, (steps, target) in SIZES.items():
        options = f"{BOUNDED} {ROTATION} {bench.saved(waves(side))} --dt {1 / side!r} --steps {steps}"
        loops = [c_loop(bench, side, steps, bits) for bits in bench.vector_bits]
        rounds = bench.rounds * (MORE_ROUNDS if side <= SIDE else 1)
        timings = replace(bench, rounds=rounds).race(bench.mepde(options, checksum), *loops)
        # The loop prints 12 digits.
        if not all(
            math.isclose(timing.error or 0, timings[0].error or 1, abs_tol=2e-12) for timing in timings
        ):
            raise WrongResult(f"the checksums differ: {[timing.error for timing in timings]}")
        ours, *peers = (replace(timing, error=None) for timing in timings)
        yield speed_up(f"filled, {side}^2", ours, peers, target)


def velocity_file(bench: Bench, end: float) -> str:
    """The rotation at the cells' centres, slowing to half its speed between two records."""
    speed = SPEED * (centres(SIDE) - 0.5)
    with load("scipy.io").netcdf_file(bench.scratch / "flow.nc", "w") as file:
        for name, places in [("time", np.array([0, end])), ("y", centres(SIDE)), ("x", centres(SIDE))]:
            file.createDimension(name, len(places))
            file.createVariable(name, "d", (name,))[:] = places
        for name, values in [("u", -speed[:, None]), ("v", speed[None, :])]:
            file.createVariable(name, "d", ("time", "y", "x"))[:] = np.multiply.outer([1, 0.5], values)
    return "--vx flow.nc:u --vy flow.nc:v"


def variations(bench: Bench) -> Iterator[Figure]:
    def run(flow: str = ROTATION, method: str = BOUNDED, field: str = WAVES, courant: float = 1) -> str:
        return f"{method} {flow} --initial '{field}' --cells {SIDE},{SIDE} --dt {courant / SIDE!r} --steps {STEPS}"

    # A flow into a coast diverges. It is slower, so that it empties no cell.
    diverging = f"{ROTATION} --form mixing-ratio"
    plain = run()
    cases = [
        ("an unsteady expression", run(ROTATION.replace(")'", ")*cos(t)'")), plain, 1, 0.7),
        ("an unsteady file", run(velocity_file(bench, STEPS / SIDE)), plain, 1, 0.7),
        ("order 9", run(method=BOUNDED.replace("upwind5", "upwind9")), plain, 1, 0.65),
        (
            "a ragged coast",
            run(f"{diverging} --mask '{COAST}'", courant=0.4),
            run(diverging, courant=0.4),
            1,
            0.8,
        ),
        ("Courant 10", run(courant=10), plain, 1, 0.6),
        ("each of eight tracers", run(field="; ".join([WAVES] * 8)), plain, 8, 1.2),
        ("a plume", run(field="hypot(x - 0.5, y - 0.75) < 0.15"), plain, 1, None),
    ]
    bench = replace(bench, rounds=MORE_ROUNDS * bench.rounds)
    for name, options, reference, tracers, target in cases:
        varied, usual = bench.race(bench.mepde(options, repeats=1), bench.mepde(reference, repeats=1))
        yield Figure(
            f"filled, {name} over the usual", tracers * varied.rate / usual.rate, f"{varied}\n{usual}", target
        )


def three_dimensions(bench: Bench) -> Iterator[Figure]:
    """Beside the plane that has about as many cells, and one that fits in the cache."""

    def run(side: int, axes: int, steps: int) -> Contender:
        cells = ",".join([str(side)] * axes)
        upwards = "--vz '0.9*(2*x - 1)'" * (axes == 3)
        return bench.mepde(
            f"{BOUNDED} {ROTATION} {upwards} --initial '{WAVES}' --cells {cells} --dt {1 / side!r} --steps {steps}",
            repeats=2,
        )

    space, large, small = bench.race(run(192, 3, 24), run(2048, 2, 64), run(SIDE, 2, STEPS))
    for name, plane, target in [("2048^2", large, 0.8), (f"{SIDE}^2", small, None)]:
        yield Figure(
            f"filled, a sweep at 192^3 over one at {name}",
            1.5 * space.rate / plane.rate,
            f"{space}\n{plane}",
            target,
        )


def filled(bench: Bench) -> Iterator[Figure]:
    if {"c", "filled:c"} & set(bench.skipped):
        raise Failed("every peer of filled is skipped; keep c")
    yield from over_c(bench)
    yield from variations(bench)
    yield from three_dimensions(bench)
