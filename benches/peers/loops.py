"""Explicit stencils on a periodic 1-D grid. Each peer reads one array and writes another."""

import ctypes
import os
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .problems import LINEAR_COURANT, UPWIND5, Array, Score, linear_gain, rms, sine_wave
from .timed import Request, TimedRun, load

HALO = 8
# From here on the two arrays are far larger than the cache.
STREAM_CELLS = 1 << 22

Advance = Callable[[Array, Array, int], object]

C_STEPS = """
#include <math.h>
#include <stddef.h>
#if THREADS > 1
#include <omp.h>
#else
#define omp_get_thread_num() 0
#endif
static inline void sweep(const double *restrict u, double *restrict v, long lo, long hi);
void steps(double *a, double *b, long count) {
    #pragma omp parallel num_threads(THREADS)
    {
        double *u = a + HALO, *v = b + HALO;
        long id = omp_get_thread_num(), part = N / THREADS / 8 * 8;
        long lo = id * part, hi = id == THREADS - 1 ? N : lo + part;
        for (long s = 0; s < count; s++) {
            if (id == 0) for (int k = 1; k <= 3; k++) u[-k] = u[N - k];
            if (id == THREADS - 1) for (int k = 0; k < 2; k++) u[N + k] = u[k];
            sweep(u, v, lo, hi);
            double *w = u; u = v; v = w;
            #pragma omp barrier
        }
    }
}
static inline void sweep(const double *restrict u, double *restrict v, long lo, long hi)
"""

# Written without branches or calls, so that the compiler vectorises it. Each flux is found once.
C_LAX_WENDROFF_MC = """{
    static double flux[N + 1] __attribute__((aligned(64)));
    #define LESSER(a, b) ((a) < (b) ? (a) : (b))
    #define GREATER(a, b) ((a) > (b) ? (a) : (b))
    for (long i = lo; i <= hi; i++) {
        double p = u[i - 1] - u[i - 2], q = u[i] - u[i - 1], mean = (p + q) / 2;
        double low = 2 * LESSER(p, q), high = 2 * GREATER(p, q);
        low = LESSER(low, mean), high = GREATER(high, mean), high = LESSER(high, 0);
        flux[i] = C * u[i - 1] + C * (1 - C) / 2 * GREATER(low, high);
    }
    for (long i = lo; i < hi; i++) v[i] = u[i] - (flux[i + 1] - flux[i]);
}"""

# What `mepde emit` wrote is left in the working directory.
C_EMITTED = """
#include "emitted.c"
void steps(double *u, double *v, long count) {
    for (long s = 0; s < count; s++) {
        emitted_step(N, C, u + HALO, v + HALO);
        double *w = u; u = v; v = w;
    }
}
"""


def aligned(cells: int, halo: int, skew: int = 0) -> Array:
    """Zeros with a halo, whose first cell lies `skew` doubles past a page boundary."""
    raw = np.zeros(cells + 2 * halo + 512 + skew)
    start = (-(raw.ctypes.data // 8 + halo)) % 512 + skew
    return raw[start : start + cells + 2 * halo]


def compiler_flags(request: Request) -> list[str]:
    flags = ["-O3", "-march=native", "-funroll-loops", "-ffp-contract=fast"]
    if os.uname().machine == "x86_64":
        flags.append(f"-mprefer-vector-width={request.vector_bits}")
    return flags + ["-fopenmp"] * (request.threads > 1)


def compiled(request: Request, source: str, compiler: Sequence[str] = ("gcc",)) -> Advance:
    """Builds and loads `void steps(double *a, double *b, long count)`."""
    Path("loop.c").write_text(source)
    subprocess.run(
        [*compiler, *compiler_flags(request), "-shared", "-fPIC", "loop.c", "-o", "loop.so"], check=True
    )
    steps = ctypes.CDLL(os.path.abspath("loop.so")).steps
    steps.argtypes, steps.restype = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_long], None
    return lambda a, b, count: steps(a.ctypes.data, b.ctypes.data, count)


def compiled_c(request: Request, source: str) -> Advance:
    macros = {"N": f"{request.cells}L", "THREADS": request.threads, "HALO": HALO, "C": LINEAR_COURANT}
    return compiled(request, "".join(f"#define {name} {value}\n" for name, value in macros.items()) + source)


def ping_pong(request: Request, start: Array, score: Score, advance: Advance) -> TimedRun:
    a, b, steps = aligned(len(start), HALO), aligned(len(start), HALO, skew=256), request.steps

    def reset() -> None:
        a[HALO:-HALO], b[:] = start, 0

    return TimedRun(
        reset, lambda: advance(a, b, steps), lambda: score((a, b)[steps % 2][HALO:-HALO]), len(start) * steps
    )


def plain_c(request: Request) -> Advance:
    terms = " + ".join(f"{w!r} * u[i + {k}]" for k, w in UPWIND5.items())
    return compiled_c(request, f"{C_STEPS} {{ for (long i = lo; i < hi; i++) v[i] = {terms}; }}")


def pystencils_kernel(request: Request) -> Any:
    ps, jit = load("pystencils"), load("pystencils.jit.cpu")
    old, new = (
        ps.Field.create_fixed_size(name, (request.cells + 2 * HALO,), dtype="float64") for name in "uv"
    )
    config = ps.CreateKernelConfig(target=ps.Target.auto_cpu(), ghost_layers=HALO)
    gcc = jit.GccInfo(openmp=request.threads > 1, extra_cxxflags=compiler_flags(request))
    config.jit = jit.CpuJit(gcc, objcache=None)
    config.cpu.openmp.enable = request.threads > 1
    if config.get_target().is_vector_cpu():
        vectors = config.cpu.vectorize
        vectors.enable = vectors.assume_aligned = vectors.assume_inner_stride_one = True
        vectors.lanes = request.vector_bits // 64
        vectors.use_nontemporal_stores = request.cells >= STREAM_CELLS
    return ps.create_kernel(ps.Assignment(new[0], sum(w * old[k] for k, w in UPWIND5.items())), config)


def pystencils_in_python(request: Request) -> Advance:
    kernel, end = pystencils_kernel(request).compile(), HALO + request.cells

    def views(u: Array, v: Array) -> tuple[Array, ...]:
        return u, v, u[HALO - 3 : HALO], u[end - 3 : end], u[end : end + 2], u[HALO : HALO + 2]

    def advance(a: Array, b: Array, count: int) -> None:
        both = views(a, b), views(b, a)
        for step in range(count):
            u, v, left, tail, right, head = both[step & 1]
            left[:] = tail
            right[:] = head
            kernel(u=u, v=v)

    return advance


def pystencils_in_c(request: Request) -> Advance:
    kernel, end = pystencils_kernel(request), HALO + request.cells
    includes = "\n".join(f"#include {header}" for header in sorted(kernel.required_headers))
    arguments = ", ".join(parameter.fields[0].name for parameter in kernel.parameters)
    source = f"""
    #include <cstdint>
    #define RESTRICT __restrict__
    #define FUNC_PREFIX static inline
    {includes}
    {kernel.get_c_code()}
    extern "C" void steps(double *u, double *v, long count) {{
        for (long s = 0; s < count; s++) {{
            for (int k = 1; k <= 3; k++) u[{HALO} - k] = u[{end} - k];
            for (int k = 0; k < 2; k++) u[{end} + k] = u[{HALO} + k];
            {kernel.name}({arguments});
            double *w = u; u = v; v = w;
        }}
    }}
    """
    headers = load("pystencils.include").get_pystencils_include_path()
    return compiled(request, source, ["g++", "-std=c++17", f"-I{headers}"])


def devito(request: Request, start: Array, score: Score) -> TimedRun:
    # Devito hands out its outermost loop one iteration at a time, which is ruinous in 1-D, so the
    # line is folded into one row per thread.
    rows, length = request.threads, request.cells // request.threads
    # Like the others' storage, it is aligned, and padded so that the time levels do not collide.
    pad = 8 * max(1, 32 // rows) + -length % 8
    store = aligned(2 * rows * (HALO + length + pad), 0).reshape(2, rows, -1)
    data = store[:, :, HALO:-pad]
    os.environ.update(
        DEVITO_LANGUAGE="openmp" if rows > 1 else "C",
        DEVITO_ARCH="custom",
        DEVITO_LOGGING="ERROR",
        CC="gcc",
        CFLAGS=" ".join([*compiler_flags(request), "-fopenmp-simd"]),
    )
    with np.errstate(divide="ignore"):  # A single row has no spacing.
        dv, storage = load("devito"), load("devito.data.allocators").DataReference(store)
        grid = dv.Grid(shape=(rows, length), dtype=np.float64)
        (row, x), t = grid.dimensions, grid.stepping_dim
        u = dv.TimeFunction(name="u", grid=grid, space_order=(3, ((0, 0), (HALO, pad))), allocator=storage)
        equations = []
        for i in range(rows):
            equations += [dv.Eq(u[t, i, -k], u[t, (i - 1) % rows, length - k]) for k in (1, 2, 3)]
            equations += [dv.Eq(u[t, i, length + k], u[t, (i + 1) % rows, k]) for k in (0, 1)]
        equations.append(dv.Eq(u.forward, sum(w * u[t, row, x + k] for k, w in UPWIND5.items())))
        operator = dv.Operator(equations, opt="advanced")
        operator.apply(time_m=0, time_M=0)  # This compiles it.

    def reset() -> None:
        data[0], data[1] = start.reshape(rows, length), 0

    return TimedRun(
        reset,
        lambda: operator.apply(time_m=0, time_M=request.steps - 1),
        lambda: score(data[request.steps % 2].ravel()),
        request.cells * request.steps,
    )


def correlate(u: Array, v: Array, count: int) -> None:
    cells, weights = len(u) - 2 * HALO, np.array(list(UPWIND5.values()))
    for _ in range(count):
        u[:HALO], u[-HALO:] = u[cells:-HALO], u[HALO : 2 * HALO]
        v[HALO:-HALO] = np.correlate(u[HALO + min(UPWIND5) : HALO + cells + max(UPWIND5)], weights)
        u, v = v, u


def linear1d(request: Request) -> TimedRun:
    start, score = sine_wave(request.cells, request.steps, LINEAR_COURANT, linear_gain)
    if request.peer == "devito":
        return devito(request, start, score)
    builders: dict[str, Callable[[Request], Advance]] = {
        "c": plain_c,
        "emitted": lambda request: compiled_c(request, C_EMITTED),
        "numpy": lambda _: correlate,
        "pystencils": pystencils_in_python,
        "pystencils-c": pystencils_in_c,
    }
    return ping_pong(request, start, score, builders[request.peer](request))


def limited1d(request: Request) -> TimedRun:
    """Lax-Wendroff with the MC limiter. Its error is the distance from where the wave began."""
    start, _ = sine_wave(request.cells, request.steps, LINEAR_COURANT, linear_gain)
    return ping_pong(
        request, start, lambda u: rms(u - start), compiled_c(request, C_STEPS + C_LAX_WENDROFF_MC)
    )
