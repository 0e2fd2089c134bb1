"""The cases in which mepde meets other codes. Every step is taken."""

import json
import math
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction

from peers import problems
from peers.derive import ORDER
from peers.problems import Array, WrongResult
from peers.timed import Request

from .bench import BAD_INPUT, Bench, Failed, Figure, Timing

LINEAR = f"--scheme upwind5 --courant {problems.LINEAR_COURANT}"
IMPLICIT = f"--scheme 'space = -2..=2, time = trapezoidal' --courant {problems.IMPLICIT_COURANT}"
BOUNDED = "--scheme upwind5 --limiter mp --bounds 0:1"
ROTATION = "--vx '2*pi*(0.5 - y)' --vy '2*pi*(x - 0.5)'"
SOD = (
    "--equation euler --scheme upwind5 --limiter tvd --boundary open --courant 0.9"
    " --initial 'if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1)'"
)
LOOPS = "c pystencils pystencils-c devito"
ROTATORS = "clawpack clawpack-unsplit pympdata pympdata-iga pympdata-tot"
# The order, cells and Courant number that reach the pulse's error soonest.
ACCURATE = 11, 122, 0.9

# Operations for each cell update that need the multiplier: products, fused or not, minima and maxima.
OPERATIONS = {"upwind5": 5, "implicit": 8, "tvd": 13, "mp": 41, "varying": 2 * 58}


def speed_up(
    name: str, ours: Timing, peers: Sequence[Timing], at_least: float | None = None, *, by_rate: bool = False
) -> Figure:
    best = max(peers, key=lambda peer: peer.rate if by_rate else -peer.seconds)
    ratio = ours.rate / best.rate if by_rate else best.seconds / ours.seconds
    return Figure(name, ratio, "\n".join(map(str, [ours, *peers])), at_least, peer=best.name)


def share(bench: Bench, name: str, ours: Timing, kernel: str, at_least: float | None = None) -> Figure:
    operations, limit = OPERATIONS[kernel], bench.limits[0]
    detail = f"{operations} operations a cell allow {limit / operations / 1e6:.0f} million cells/s"
    return Figure(
        f"{name}, share of the multiply-add limit", ours.rate * operations / limit, detail, at_least
    )


def require_smaller_error(ours: Timing, peers: Sequence[Timing]) -> None:
    for peer in peers:
        if ours.error is None or peer.error is None or not ours.error < peer.error:
            raise WrongResult(f"our error is not the smaller: {ours}; {peer}")


def linear_race(bench: Bench, cells: int, steps: int, threads: int) -> list[Timing]:
    start, score = problems.sine_wave(cells, steps, problems.LINEAR_COURANT, problems.linear_gain)
    ours = bench.mepde(f"{LINEAR} {bench.saved(start)} --steps {steps}", score, threads)
    request = Request("linear1d", "", cells, steps, threads)
    return bench.race(ours, *bench.peers(LOOPS + " numpy" * (threads == 1), request, is_compiled=True))


def linear1d(bench: Bench) -> Iterator[Figure]:
    ours, *peers = linear_race(bench, 4096, 1 << 17, 1)
    yield speed_up("linear1d, 4096 cells", ours, peers, 1.3)
    yield share(bench, "linear1d, 4096 cells", ours, "upwind5", 0.9)


def linear1d_large(bench: Bench) -> Iterator[Figure]:
    ours, *peers = linear_race(bench, 1 << 24, 128, 1)
    yield speed_up("linear1d, 2^24 cells", ours, peers, 2.4)
    yield share(bench, "linear1d, 2^24 cells", ours, "upwind5")
    limit = bench.limits[1] / 16
    detail = f"a trip to memory in every step allows {limit / 1e6:.0f} million cells/s"
    yield Figure("linear1d, 2^24 cells, share of the bandwidth limit", ours.rate / limit, detail)
    ours, *peers = linear_race(bench, 1 << 24, 128, 2)
    yield speed_up("linear1d, 2^24 cells, two threads", ours, peers, 2.4)


def implicit1d(bench: Bench) -> Iterator[Figure]:
    request = Request("implicit1d", "", 1 << 20, 20)
    start, score = problems.sine_wave(
        request.cells, request.steps, problems.IMPLICIT_COURANT, problems.implicit_gain
    )
    ours = bench.mepde(f"{IMPLICIT} {bench.saved(start)} --steps {request.steps}", score)
    timing, *peers = bench.race(ours, *bench.peers("lapack fft", request))
    yield speed_up("implicit1d", timing, peers, 20)
    yield share(bench, "implicit1d", timing, "implicit")


def rotation_race(bench: Bench, side: int, steps: int, long_step: int) -> list[Timing]:
    """Ours at Courant number 1, in semi-Lagrangian steps, and on a field with no empty part; then the peers."""
    turns = steps / problems.steps_per_turn(side, 1)
    cylinder = bench.saved(problems.slotted_cylinder(side, 0))

    def options(count: int, initial: str = cylinder) -> str:
        return f"{BOUNDED} {ROTATION} {initial} --dt {turns / count!r} --steps {count}"

    def score(u: Array) -> float:
        if u.min() < 0 or u.max() > 1:
            raise WrongResult("the bounds are broken")
        return problems.cylinder_error(u, turns)

    waves = f"--initial '0.5 + 0.4*sin(4*pi*x)*sin(6*pi*y)' --cells {side},{side}"
    timings = bench.race(
        bench.mepde(options(steps), score),
        bench.mepde(options(steps // long_step), score),
        bench.mepde(options(steps, waves)),
        *bench.peers(ROTATORS, Request("rotation2d", "", side, steps)),
    )
    require_smaller_error(timings[1], timings[3:])
    return timings


def rotation2d(bench: Bench) -> Iterator[Figure]:
    short, long, filled, *peers = rotation_race(bench, 512, 100, 25)
    yield speed_up("rotation2d, cell updates at Courant 1", short, peers, 4, by_rate=True)
    yield speed_up("rotation2d, same final time at Courant 25", long, peers, 20)
    yield speed_up("rotation2d, cell updates with no empty part", filled, peers, by_rate=True)
    yield share(bench, "rotation2d, no empty part", filled, "varying")


def rotation2d_small(bench: Bench) -> Iterator[Figure]:
    _, long, _, *peers = rotation_race(bench, 100, problems.steps_per_turn(100, 1), 5)
    yield speed_up("rotation2d, 100^2, one turn at Courant 5", long, peers)


def sod(bench: Bench) -> Iterator[Figure]:
    for cells, target in [(10_000, 12), (400, None)]:
        ours = bench.mepde(
            f"{SOD} --cells {cells} --time {problems.SOD_TIME}", lambda end: problems.sod_error(end[:, 0])
        )
        timing, *peers = bench.race(ours, *bench.peers("clawpack sharpclaw", Request("sod", "", cells)))
        require_smaller_error(timing, [min(peers, key=lambda peer: peer.seconds)])
        yield speed_up(f"sod, {cells} cells", timing, peers, target)


def euler2d(bench: Bench) -> Iterator[Figure]:
    side, (vx, vy) = 256, problems.GAS_VELOCITY
    gas = f"--equation euler --initial '1 + 0.4*sin(2*pi*x)*sin(2*pi*y); {vx}; {vy}; 1'"
    options = (
        f"{gas} --scheme upwind5 --limiter tvd --courant 0.9 --cells {side},{side} --time {problems.GAS_TIME}"
    )
    ours = bench.mepde(options, lambda end: problems.gas_error(end[..., 0]))
    timing, *peers = bench.race(ours, *bench.peers("clawpack clawpack-unsplit", Request("euler2d", "", side)))
    require_smaller_error(timing, peers)
    yield speed_up(f"euler2d, {side}^2 with no uniform part", timing, peers)


def accuracy1d(bench: Bench) -> Iterator[Figure]:
    order, cells, courant = ACCURATE
    start, steps = problems.pulse(cells), math.ceil(problems.PULSE_PERIODS * cells / courant)
    options = (
        f"--scheme 'order = {order}' --courant {problems.PULSE_PERIODS * cells / steps!r} --steps {steps}"
    )
    ours = bench.mepde(f"{options} {bench.saved(start)}", lambda u: problems.rms(u - start), repeats=5)
    timings = bench.race(
        ours, *bench.peers("sharpclaw5 sharpclaw17 sharpclaw-rk8 pympdata", Request("accuracy1d", ""))
    )
    if late := [timing for timing in timings if timing.error is None or timing.error > problems.PULSE_ERROR]:
        raise WrongResult(f"the error is not reached: {late[0]}")
    yield speed_up("accuracy1d", timings[0], timings[1:], 500)


def derive(bench: Bench) -> Iterator[Figure]:
    *weights, eta = map(Fraction, bench.library["order 20 at c = 2/5"].split())
    problems.check_weights(ORDER, Fraction(2, 5), weights, eta / math.factorial(ORDER + 1))
    peers = bench.race(*bench.peers("sympy sympy-fdw findiff", Request("derive", "", repeats=10)))
    yield speed_up("derive, order 20", Timing("mepde", float(bench.library["order 20"])), peers, 1)

    listed = json.loads(bench.output(bench.programs / "mepde", "list", "--json"))["schemes"]
    waits = {}
    for scheme in [*(entry["name"] for entry in listed), "old = -5..=5, new = -5..=5"]:
        start = time.perf_counter()
        try:
            bench.output(bench.programs / "mepde", "derive", scheme)
        except Failed as refusal:
            # A method that is written by hand has nothing to derive.
            if refusal.status != BAD_INPUT:
                raise
        waits[scheme] = time.perf_counter() - start
    scheme, slowest = max(waits.items(), key=lambda wait: wait[1])
    yield Figure("mepde derive, seconds for the slowest scheme", slowest, scheme, at_most=1)


def limiters(bench: Bench) -> Iterator[Figure]:
    request = Request("limited1d", "", 4096, 1 << 14)
    start, _ = problems.sine_wave(request.cells, request.steps, problems.LINEAR_COURANT, problems.linear_gain)
    common = f"{bench.saved(start)} --courant {problems.LINEAR_COURANT} --steps {request.steps} --scheme"
    unlimited, tvd, mp, mc, *loops = bench.race(
        bench.mepde(f"{common} upwind5"),
        bench.mepde(f"{common} upwind5 --limiter tvd"),
        bench.mepde(f"{common} upwind5 --limiter mp --bounds=-1:1"),
        bench.mepde(f"{common} lax_wendroff --limiter mc", lambda u: problems.rms(u - start)),
        *bench.peers("c", request, is_compiled=True),
    )
    if not all(math.isclose(mc.error or 0, loop.error or math.inf, rel_tol=1e-9) for loop in loops):
        raise WrongResult(f"the two codes differ: {mc}; {loops[0]}")
    yield Figure("tvd against unlimited", tvd.rate / unlimited.rate, f"{tvd}\n{unlimited}", 1 / 3)
    yield share(bench, "tvd", tvd, "tvd")
    yield Figure("mp and bounds against unlimited", mp.rate / unlimited.rate, str(mp), 1 / 10)
    yield share(bench, "mp and bounds", mp, "mp")
    yield speed_up("Lax-Wendroff with mc", mc, loops, 1)


def emitted(bench: Bench) -> Iterator[Figure]:
    source = bench.output(bench.programs / "mepde", "emit", "upwind5", "--lang", "c", "--name", "emitted")
    (bench.scratch / "emitted.c").write_text(source)
    for size, cells, steps in [("4096", 4096, 1 << 16), ("2^24", 1 << 24, 8)]:
        timings = bench.race(
            *bench.peers("emitted c", Request("linear1d", "", cells, steps), is_compiled=True)
        )
        ours, loop = (max(t.rate for t in timings if t.name == name) for name in ("emitted", "c"))
        yield Figure(
            f"emitted C against a C loop, {size} cells", ours / loop, "\n".join(map(str, timings)), 0.8
        )
