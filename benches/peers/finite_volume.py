"""Clawpack and PyMPDATA."""

import gc
import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from . import problems
from .problems import GAMMA, PULSE_PERIODS, Array, Score, WrongResult, centres
from .timed import Request, TimedRun, load

# For each peer: the cells, Courant number and WENO order that reach the pulse's error soonest.
# Plain Lax-Wendroff does not reach it in any reasonable time.
FASTEST_SETTINGS = {
    "sharpclaw5": (1100, 1.68, 5),
    "sharpclaw17": (112, 0.19, 17),
    "sharpclaw-rk8": (110, 1.55, 17),
    "pympdata": (2420, 0.9, 0),
}
MPDATA_VARIANTS: dict[str, dict[str, bool]] = {
    "pympdata": {},
    "pympdata-iga": {"infinite_gauge": True},
    "pympdata-tot": {"infinite_gauge": True, "third_order_terms": True},
}


def clawpack() -> tuple[Any, Any]:
    logging.disable(logging.CRITICAL)
    return load("clawpack.pyclaw"), load("clawpack.riemann")


def claw_run(
    make_solver: Callable[[], Any],
    start: Array,
    end: float,
    score: Score,
    constants: Mapping[str, float],
    aux: Array | None = None,
) -> TimedRun:
    """Evolves `start`, which has its components first, and scores the first of them."""
    pyclaw, _ = clawpack()
    live: dict[str, Any] = {}

    def reset() -> None:
        # Solvers share their Fortran work arrays, so the old one is freed first.
        live.clear()
        gc.collect()
        axes = zip(start.shape[1:], "xy", strict=False)
        domain = pyclaw.Domain([pyclaw.Dimension(0.0, 1.0, cells, name=name) for cells, name in axes])
        state = pyclaw.State(domain, len(start), 0 if aux is None else len(aux))
        state.problem_data.update(constants)
        state.q[...] = start
        if aux is not None:
            state.aux[...] = aux
        solver, solution = make_solver(), pyclaw.Solution(state, domain)
        solver.max_steps = 10**9
        solver.setup(solution)
        solver.dt = solver.dt_initial
        live.update(solver=solver, solution=solution)

    def error() -> float:
        if abs(live["solution"].t - end) > 1e-9 * end:
            raise WrongResult(f"it stopped at t = {live['solution'].t}, not {end}")
        return score(live["solution"].state.q[0])

    return TimedRun(reset, lambda: live["solver"].evolve_to_time(live["solution"], end), error)


def mpdata_run(
    start: Array, courants: tuple[Array, ...], steps: int, score: Score, **variant: bool
) -> TimedRun:
    """Periodic MPDATA in two passes, with the faces' Courant numbers along each axis."""
    mpdata, periodic = load("PyMPDATA"), load("PyMPDATA.boundary_conditions").Periodic()
    options = mpdata.Options(n_iters=2, **variant)
    halo = {"halo": options.n_halo, "boundary_conditions": (periodic,) * start.ndim}
    solver = mpdata.Solver(
        stepper=mpdata.Stepper(options=options, grid=start.shape, n_threads=1),
        advectee=mpdata.ScalarField(start.copy(), **halo),
        advector=mpdata.VectorField(courants, **halo),
    )
    solver.advance(n_steps=1)  # This compiles it.
    field = solver.advectee.get
    return TimedRun(
        lambda: np.copyto(field(), start), lambda: solver.advance(n_steps=steps), lambda: score(field())
    )


def rotation2d(request: Request) -> TimedRun:
    """`request.steps` are at Courant number 1. MPDATA needs two for each."""
    side, is_mpdata = request.cells, request.peer in MPDATA_VARIANTS
    turns, steps = request.steps / problems.steps_per_turn(side, 1), request.steps * (1 + is_mpdata)
    dt, start = turns / steps, problems.slotted_cylinder(side, 0)
    speed = 2 * math.pi * (centres(side) - 0.5)

    def score(u: Array) -> float:
        return problems.cylinder_error(u, turns)

    def make_solver() -> Any:
        pyclaw, riemann = clawpack()
        solver = pyclaw.ClawSolver2D(riemann.vc_advection_2D)
        solver.limiters = pyclaw.limiters.tvd.MC
        solver.dimensional_split, solver.transverse_waves = request.peer == "clawpack", 2
        solver.all_bcs = pyclaw.BC.periodic
        solver.aux_bc_lower, solver.aux_bc_upper = [pyclaw.BC.periodic] * 2, [pyclaw.BC.periodic] * 2
        solver.dt_variable, solver.dt_initial = False, dt
        return solver

    if is_mpdata:
        courant = speed * dt * side
        faces = np.tile(-courant[None, :], (side + 1, 1)), np.tile(courant[:, None], (1, side + 1))
        timed_run = mpdata_run(
            start, faces, steps, score, nonoscillatory=True, **MPDATA_VARIANTS[request.peer]
        )
    else:
        velocity = np.array(np.broadcast_arrays(-speed[None, :], speed[:, None]))
        timed_run = claw_run(make_solver, start[None], turns, score, {}, velocity)
    return replace(timed_run, updates=side**2 * steps)


def sod(request: Request) -> TimedRun:
    cells, is_classic = request.cells, request.peer == "clawpack"

    def make_solver() -> Any:
        pyclaw, riemann = clawpack()
        solver = (pyclaw.ClawSolver1D if is_classic else pyclaw.SharpClawSolver1D)(riemann.euler_with_efix_1D)
        if is_classic:
            solver.limiters = pyclaw.limiters.tvd.MC
        solver.cfl_desired, solver.cfl_max = (0.9, 1.0) if is_classic else (2.45, 2.5)
        solver.all_bcs = pyclaw.BC.extrap
        solver.dt_initial = solver.cfl_desired / cells / 2.2
        return solver

    left = np.clip(cells / 2 - np.arange(cells), 0, 1)
    start = np.array([0.125 + 0.875 * left, 0 * left, (0.1 + 0.9 * left) / (GAMMA - 1)])
    return claw_run(make_solver, start, problems.SOD_TIME, problems.sod_error, {"gamma": GAMMA})


def euler2d(request: Request) -> TimedRun:
    side, (vx, vy) = request.cells, problems.GAS_VELOCITY

    def make_solver() -> Any:
        pyclaw, riemann = clawpack()
        solver = pyclaw.ClawSolver2D(riemann.euler_4wave_2D)
        solver.limiters = pyclaw.limiters.tvd.MC
        solver.dimensional_split, solver.transverse_waves = request.peer == "clawpack", 2
        solver.cfl_desired, solver.cfl_max = 0.9, 1.0
        solver.all_bcs = pyclaw.BC.periodic
        solver.dt_initial = solver.cfl_desired / side / 2.3
        return solver

    density = problems.gas_density(side, 0)
    start = np.array([density, vx * density, vy * density, 1 / (GAMMA - 1) + density * (vx**2 + vy**2) / 2])
    return claw_run(make_solver, start, problems.GAS_TIME, problems.gas_error, {"gamma": GAMMA})


def accuracy1d(request: Request) -> TimedRun:
    cells, courant, order = FASTEST_SETTINGS[request.peer]
    steps, start = math.ceil(PULSE_PERIODS * cells / courant), problems.pulse(cells)
    courant = PULSE_PERIODS * cells / steps

    def score(u: Array) -> float:
        return problems.rms(u - start)

    def make_solver() -> Any:
        pyclaw, riemann = clawpack()
        solver = pyclaw.SharpClawSolver1D(riemann.advection_1D)
        solver.weno_order = order
        if request.peer == "sharpclaw-rk8":
            tableau = load("scipy.integrate").DOP853
            solver.time_integrator, solver.a, solver.b, solver.c = "RK", tableau.A, tableau.B, tableau.C
        solver.all_bcs = pyclaw.BC.periodic
        solver.cfl_desired, solver.cfl_max = courant, 1.01 * courant
        solver.dt_variable, solver.dt_initial = False, PULSE_PERIODS / steps
        return solver

    if request.peer == "pympdata":
        return mpdata_run(
            start, (np.full(cells + 1, courant),), steps, score, **MPDATA_VARIANTS["pympdata-tot"]
        )
    return claw_run(make_solver, start[None], PULSE_PERIODS, score, {"u": 1.0})
