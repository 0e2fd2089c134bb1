"""Emitted schemes, against `mepde run` and the exact weights of `mepde derive`."""

import json
import re
import runpy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .languages import Array, Call, Source, run
from .trial import Trial

LEVELS = ("new", "old", "older", "older2", "older3")


@dataclass(frozen=True)
class Case:
    name: str
    scheme: str
    options: str = ""
    c: float = 0.4375
    """The first number."""
    others: tuple[float, ...] = ()
    numbers: str = "cd"


# Some names are keywords, or are used inside the emitted code.
CASES = [
    Case("N", "upwind5"),
    Case("int", "upwind1"),
    Case("class", "lax"),
    Case("fn", "old = [-3, -1, 1, 3]"),
    Case("u", "old = -11..=10"),
    Case("widest", "order = 64"),
    Case("widest_single", "order = 64", "--precision f32"),
    Case("far_from_zero", "old = -43..=-38", c=40.4375),
    Case("stages", "space = -3..=2, time = rk3"),
    Case("stages_single", "space = -2..=2, time = rk4, diffusion", "--precision f32", others=(0.125,)),
    Case("stages_of_flux", 'flux = "c*(7*(u[n,j] + u[n,j+1]) - u[n,j-1] - u[n,j+2])/12", time = ssprk3'),
    Case("corrected", "matsuno"),
    Case("of_stencil", "space = stencil(cells = -2..=2), time = rk3"),
    Case("of_compact", "space = stencil(points = -2..=2, derivative = 1, compact = -1..=1), time = rk4"),
    Case("alternating", "space = -1..=1, time = magazenkov"),
    Case("heat", 'old = -2..=2, equation = "u_t = mu*u_xx"', numbers="d"),
    Case("heat_single", 'old = -1..=2, equation = "u_t = mu*u_xx"', "--precision f32", numbers="d"),
    Case("heat_implicit", 'old = -1..=1, new = -1..=1, equation = "u_t = mu*u_xx"', numbers="d"),
    Case("heat_stages", 'space = -2..=2, time = rk3, equation = "u_t = mu*u_xx"', c=0.25, numbers="d"),
    Case(
        "theta_method",
        'parameters = [x], flux = "-d*(x*(u[n+1,j+1] - u[n+1,j]) + (1 - x)*(u[n,j+1] - u[n,j]))"',
        others=(0.75,),
        numbers="dx",
    ),
    Case(
        "blend",
        'parameters = [w], flux = "c*u[n,j] + w*c*(1 - c)/2*(u[n,j+1] - u[n,j])"',
        others=(0.5,),
        numbers="cw",
    ),
    Case("wave", 'older = [0], old = -2..=2, equation = "u_tt = a^2*u_xx"'),
    Case("airy", 'old = -3..=2, equation = "u_t + b*u_xxx = 0", allow_unstable', c=0.125, numbers="e"),
    Case("hyper", 'old = -2..=2, equation = "u_t = -nu*u_xxxx"', "--precision f32", c=0.0625, numbers="f"),
    Case("kdv", 'old = -3..=2, equation = "u_t + a*u_x + b*u_xxx = 0"', others=(-0.0625,), numbers="ce"),
    Case("damped", 'old = -2..=2, equation = "u_t + b*u_xxx = mu*u_xx"', others=(0.0625,), numbers="de"),
    Case(
        "all_terms",
        'space = -3..=2, time = rk4, equation = "u_t + a*u_x + b*u_xxx = mu*u_xx - nu*u_xxxx"',
        others=(0.125, 0.0625, 0.03125),
        numbers="cdef",
    ),
    Case("quotient", 'flux = "c*u[n,j] + c*(1-c)/(2+c)*(u[n,j+1] - u[n,j])"'),
    Case("single", "upwind5", "--precision f32"),
    Case("viscous", "order = 4, diffusion", others=(0.125,)),
    Case("viscous_tvd", "order = 3, diffusion", "--limiter tvd --bounds 0:1", others=(0.125,)),
    Case("tvd", "upwind5", "--limiter tvd"),
    Case("tvd_of_upwind", "upwind1", "--limiter tvd"),
    Case("mp", "order = 13", "--limiter mp --bounds 0:1"),
    Case("a" * 48, "upwind5", "--limiter mp --bounds 0: --precision f32"),
    Case("below", "upwind3", "--bounds :1"),
    Case("minmod", "beam_warming", "--limiter minmod"),
    Case("superbee", "lax_wendroff", "--limiter superbee"),
    Case("van_leer", "lax_wendroff", "--limiter van-leer --precision f32"),
    Case("mc", "lax_wendroff", "--limiter mc"),
    Case("implicit", "ns5"),
    Case("implicit_single", "ns4", "--precision f32"),
    Case("backward", "implicit_upwind"),
    Case("three_levels", "ab3"),
    Case("filtered", "asselin"),
    Case("implicit_viscous", "old = -1..=1, new = -1..=1, diffusion", others=(0.125,)),
]


class Scheme:
    def __init__(self, mepde: str, case: Case) -> None:
        self.mepde, self.case = mepde, case
        self.derived = json.loads(run(mepde, "derive", case.scheme, "--json", "--terms", "1"))
        weights = self.derived["weights"]
        self.is_explicit = weights["new"] == {"0": "1"}
        oldest = max(k for k, level in enumerate(LEVELS) if level in weights)
        self.levels = LEVELS[self.is_explicit : oldest + 1]
        self.source = Source(case.name, case.scheme, case.options, "step" if self.is_explicit else "weights")
        self.text = run(mepde, "emit", case.scheme, "--lang", "python", "--name", "N", *case.options.split())
        self.halo = int(re.findall(r"A window holds (\d+)", " ".join(self.text.split()))[0]) // 2
        self.signs = (1, -1) if {"c", "e"} & set(case.numbers) else (1,)
        # Values are at most 1 and fluxes about c, and each side rounds a few dozen times in all.
        self.roundings = 32 * max(1, case.c)

    def numbers(self, sign: int) -> dict[str, float]:
        """A mirror changes the signs of c and e."""
        values = zip(self.case.numbers, (self.case.c, *self.case.others), strict=False)
        return {name: sign * value if name in "ce" else value for name, value in values}

    def exact(self, part: str, level: str, offsets: range) -> Array:
        names = {"Fraction": Fraction} | {name: Fraction(value) for name, value in self.numbers(1).items()}
        formulas = [self.derived[part].get(level, {}).get(str(k), "0") for k in offsets]
        return np.array([float(eval(re.sub(r"\d+", r"Fraction(\g<0>)", text), names)) for text in formulas])

    def trial(self, routine: str, sign: int, arrays: list[Array], expected: Any, **shape: Any) -> Trial:
        call = Call(self.source, routine, [*self.numbers(sign).values(), *arrays], **shape)
        return Trial(call, np.ravel(expected), self.roundings)

    def runtime(self, sign: int, u: Array) -> Array:
        np.save("in.npy", u)
        numbers = self.numbers(sign)
        options = (
            f"--initial in.npy --output out.npy --domain 0:{len(u)} --dt 1 --steps 1 --vx {numbers['c']}"
        )
        options += f" --diffusivity={numbers['d']}" if "d" in numbers else ""
        run(self.mepde, "run", "--scheme", self.case.scheme, *options.split(), *self.case.options.split())
        return np.asarray(np.load("out.npy"), dtype=float)

    def plain_step(self, sign: int, levels: dict[str, Array]) -> Array:
        offsets = range(-self.halo, self.halo + 1)
        terms = [
            weight * np.roll(u, -sign * k)
            for level, u in levels.items()
            for k, weight in zip(offsets, self.exact("weights", level, offsets), strict=True)
        ]
        return np.asarray(np.sum(terms, axis=0))

    def steps(self, lines: list[Array]) -> Iterator[Trial]:
        known = [level for level in self.levels if level in self.derived["weights"]]
        runs = self.levels == ("old",) and self.case.numbers == "cd"
        for sign in self.signs:
            for u in lines:
                levels = {level: np.roll(u, k) ** (k + 1) for k, level in enumerate(known)}
                expected = self.runtime(sign, u) if runs else self.plain_step(sign, levels)
                yield self.trial("step", sign, list(levels.values()), expected, outputs=[len(u)], n=len(u))

    def weights_and_flux(self) -> Iterator[Trial]:
        halo = self.halo
        fluxes = {level: self.exact("flux", level, range(1 - halo, halo + 1)) for level in self.levels}
        windows = {
            level: np.cos(np.arange(2 * halo) + k) for k, level in enumerate(fluxes) if fluxes[level].any()
        }
        flux = sum(fluxes[level] @ window for level, window in windows.items())
        for sign in self.signs:
            weights = [self.exact("weights", level, range(-halo, halo + 1))[::sign] for level in self.levels]
            yield self.trial("weights", sign, [], weights, outputs=[2 * halo + 1] * len(weights))
            yield self.trial("flux", sign, [window[::sign] for window in windows.values()], sign * flux)

    def stages(self, u: Array) -> Iterator[Trial]:
        """The stages must make up the step. The other languages then repeat Python's calls."""
        Path("staged.py").write_text(self.text)
        module = runpy.run_path("staged.py")
        ghosts = int(re.findall(r"k = dt du/dt.*?between (\d+)", " ".join(self.text.split()))[0])
        shape = {"outputs": [len(u)], "n": len(u)}
        for sign in self.signs:
            numbers, arrays, stage = self.numbers(sign), {"u": u}, u
            for k, parameters in enumerate(re.findall(r"def N_stage\d+\((.*?)\)", self.text, re.DOTALL)):
                padded = np.pad(stage, ghosts, mode="wrap")
                arrays[f"k{k}"] = module["N_tendency"](*numbers.values(), padded).astype(float)
                yield self.trial("tendency", sign, [padded], arrays[f"k{k}"], **shape)
                inputs = [arrays[name] for name in re.findall(r"(\w+):", parameters)]
                stage = module[f"N_stage{k + 1}"](*inputs).astype(float)
                call = Call(self.source, f"stage{k + 1}", inputs, [len(u)], len(u))
                yield Trial(call, stage, self.roundings)
            yield self.trial("step", sign, [u], stage, **shape)
            if list(numbers) == ["c"]:
                padded = np.pad(u, ghosts, mode="wrap")
                lower, upper = (padded[face : face + 2 * ghosts] for face in (0, 1))
                expected = module["N_face_value"](numbers["c"], lower) - arrays["k0"][0] / numbers["c"]
                yield self.trial("face_value", sign, [upper], expected)


def trials(mepde: str) -> Iterator[Trial]:
    random = np.random.default_rng(1)
    smooth = (1 + np.cos(np.arange(64) / 5)) / 2
    lines = [random.random(n) for n in (1, 2, 3, 7, 9)]
    lines.append(np.concatenate([random.random(40), np.zeros(20), np.ones(20), smooth]))
    for scheme in (Scheme(mepde, case) for case in CASES):
        if scheme.is_explicit:
            yield from scheme.steps(lines)
        if "N_weights" in scheme.text:
            yield from scheme.weights_and_flux()
        if "N_tendency" in scheme.text and scheme.levels == ("old",):
            yield from scheme.stages(random.random(11))


def check_varying_flow(mepde: str) -> None:
    """The manual's advice, on a density in the flow a = x, which thins it and stretches it by exp(t)."""
    run(mepde, "emit", "order = 7", "--lang", "python", "--output", "varying.py")
    flux = runpy.run_path("varying.py")["scheme_flux"]

    def error(cells: int, share: Callable[[float], float]) -> float:
        edges, steps = np.linspace(-1, 1, cells + 1), cells // 4
        u, dx = np.diff(np.exp(-40 * edges**2)) * cells, 2 / cells
        for _ in range(steps):
            padded = np.pad(u, 4)
            u = u - np.diff(
                [flux(x / dx * share(0.25 / steps), padded[j : j + 8]) for j, x in enumerate(edges)]
            )
        return float(np.abs(u - np.diff(np.exp(-40 * (edges * np.exp(-0.25)) ** 2)) * cells).max())

    # The distance to the departure point over x: from the face's speed, that at the path's middle, and exactly.
    shares: dict[int, Callable[[float], float]] = {
        1: lambda dt: dt,
        2: lambda dt: dt * (1 - dt / 2),
        7: lambda dt: -np.expm1(-dt),
    }
    for order, share in shares.items():
        seen = np.log2(error(128, share) / error(256, share))
        assert abs(seen - order) < 0.3, (order, seen)
    print("departure points give the flux its order in a varying flow")
