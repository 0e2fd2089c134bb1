"""Periodic Crank-Nicolson, by LAPACK and by the FFT."""

import math
from collections.abc import Callable

import numpy as np

from . import problems
from .problems import IMPLICIT_ROW, Array, WrongResult, implicit_gain
from .timed import Request, TimedRun, load


def by_fft(u: Array) -> Callable[[], None]:
    fft, cells = load("scipy.fft"), len(u)
    factor = implicit_gain(2 * math.pi * np.arange(cells // 2 + 1) / cells)

    def step() -> None:
        spectrum = fft.rfft(u)
        spectrum *= factor
        u[:] = fft.irfft(spectrum, cells, overwrite_x=True)

    return step


def by_lapack(u: Array) -> Callable[[], None]:
    """`u' = 2 A^-1 u - u`, with the band factored once."""
    lapack, cells = load("scipy.linalg.lapack"), len(u)
    band = np.zeros((7, cells), order="F")
    for k, w in IMPLICIT_ROW.items():
        band[4 - k] = w / 2
    lu, pivots, info = lapack.dgbtrf(band, 2, 2, overwrite_ab=True)
    if info:
        raise WrongResult(f"dgbtrf returned {info}")

    # The corners are an update of rank 4. Its columns decay away from the two ends, so only the
    # rows that matter are kept.
    ends, corners = [0, 1, cells - 2, cells - 1], np.zeros((cells, 4), order="F")
    for i in ends:
        for k, w in IMPLICIT_ROW.items():
            if not 0 <= i + k < cells:
                corners[i, ends.index((i + k) % cells)] = w / 2
    columns = lapack.dgbtrs(lu, 2, 2, corners, pivots, overwrite_b=True)[0]
    near = np.flatnonzero(np.abs(columns).max(axis=1) > 1e-20)
    fix, work = columns[near] @ np.linalg.inv(np.eye(4) + columns[ends]), np.empty(cells)

    def step() -> None:
        work[:] = u
        solved = lapack.dgbtrs(lu, 2, 2, work, pivots, overwrite_b=True)[0]
        solved[near] -= fix @ solved[ends]
        np.subtract(solved, u, out=u)

    return step


def implicit1d(request: Request) -> TimedRun:
    start, score = problems.sine_wave(request.cells, request.steps, problems.IMPLICIT_COURANT, implicit_gain)
    u = start.copy()
    step = {"fft": by_fft, "lapack": by_lapack}[request.peer](u)

    def run() -> None:
        for _ in range(request.steps):
            step()

    return TimedRun(lambda: np.copyto(u, start), run, lambda: score(u), request.cells * request.steps)
