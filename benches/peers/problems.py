"""The cases' data and exact solutions. Every code, ours too, is scored by these.

Domains are the unit interval or square. Two-dimensional arrays are indexed [x][y].
"""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Score = Callable[[Array], float]

GAMMA = 1.4
SOD_TIME = 0.2
GAS_VELOCITY = 0.7, 0.3
GAS_TIME = 0.2
PULSE_PERIODS = 10
PULSE_ERROR = 1e-6


class WrongResult(Exception):
    """A code did not compute what it was timed for."""


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def centres(cells: int) -> Array:
    return (np.arange(cells, dtype=np.float64) + 0.5) / cells


def lagrange(offsets: Sequence[int], c: Fraction) -> list[Fraction]:
    """The exact weights of the polynomial through `offsets`, evaluated at -c."""
    return [math.prod(((-c - m) / (j - m) for m in offsets if m != j), start=Fraction(1)) for j in offsets]


LINEAR_COURANT = 0.4
UPWIND5 = {k: float(w) for k, w in zip(range(-3, 3), lagrange(range(-3, 3), Fraction(2, 5)), strict=True)}

# Crank-Nicolson is A u' = (2 I - A) u, where A = I + c D / 2 and D is the fourth-order difference.
IMPLICIT_COURANT = 2.0
IMPLICIT_ROW = {0: 1.0} | {k: IMPLICIT_COURANT * d / 24 for k, d in {-2: 1, -1: -8, 1: 8, 2: -1}.items()}


def symbol(weights: Mapping[int, float], theta: Any) -> Any:
    return sum(w * np.exp(1j * k * theta) for k, w in weights.items())


def linear_gain(theta: Any) -> Any:
    return symbol(UPWIND5, theta)


def implicit_gain(theta: Any) -> Any:
    return 2 / symbol(IMPLICIT_ROW, theta) - 1


def sine_wave(cells: int, steps: int, c: float, gain: Callable[[float], complex]) -> tuple[Array, Score]:
    """A wave of about 64 cells a period, and its RMS error after `steps` steps.

    The scheme's amplification factor `gain` gives the exact discrete solution, which a correct
    code matches to rounding.
    """
    waves = max(1, cells // 64)
    theta = 2 * math.pi * waves / cells
    phase = (np.arange(cells) * waves % cells) * (2 * math.pi / cells)

    def score(u: Array) -> float:
        total = gain(theta) ** steps
        gap = float(np.abs(u - abs(total) * np.sin(phase + np.angle(total))).max())
        if not gap < 1e-12 + 1e-14 * steps:
            raise WrongResult(f"the result is {gap:g} away from the discrete solution")
        return rms(u - np.sin(phase - theta * c * steps))

    return np.sin(phase), score


def steps_per_turn(side: int, courant: float) -> int:
    """In the rotation 2 pi (1/2 - y, x - 1/2), whose largest component is pi."""
    return math.ceil(math.pi * side / courant)


def slotted_cylinder(side: int, turns: float) -> Array:
    """Cell averages (8 x 8 samples) of Zalesak's cylinder, turned about the centre."""
    cos, sin = math.cos(2 * math.pi * turns), math.sin(2 * math.pi * turns)
    total, samples = np.zeros((side, side)), centres(8)
    for sx in samples:
        for sy in samples:
            px = ((np.arange(side) + sx) / side - 0.5)[:, None]
            py = ((np.arange(side) + sy) / side - 0.5)[None, :]
            x, y = cos * px + sin * py, cos * py - sin * px - 0.25
            total += (np.hypot(x, y) <= 0.15) & ~((np.abs(x) < 0.025) & (y < 0.1))
    return total / 64


def cylinder_error(u: Array, turns: float) -> float:
    return float(np.abs(u - slotted_cylinder(len(u), turns)).mean())


def gas_density(side: int, time: float) -> Array:
    """Cell averages of 1 + 0.4 sin(2 pi x) sin(2 pi y), which a gas of even pressure and velocity carries along."""
    along = [np.sinc(1 / side) * np.sin(2 * np.pi * (centres(side) - speed * time)) for speed in GAS_VELOCITY]
    return np.asarray(1 + 0.4 * np.multiply.outer(*along))


def gas_error(density: Array) -> float:
    return float(np.abs(density - gas_density(len(density), GAS_TIME)).mean())


def sod_error(density: Array) -> float:
    """The mean distance from the exact cell averages of the density in Sod's problem."""
    cells, g, rho_r, p_r = len(density), GAMMA, 0.125, 0.1
    a_l, mu = math.sqrt(g), (g - 1) / (g + 1)

    def behind_fan(p: float) -> float:
        return 2 * a_l / (g - 1) * (1 - math.pow(p, (g - 1) / (2 * g)))

    def behind_shock(p: float) -> float:
        return (p - p_r) * math.sqrt(2 / ((g + 1) * rho_r * (p + mu * p_r)))

    low, high = p_r, 1.0
    for _ in range(100):
        p = (low + high) / 2
        low, high = (p, high) if behind_fan(p) > behind_shock(p) else (low, p)
    u_star, rho_post = behind_fan(p), rho_r * (p + mu * p_r) / (mu * p + p_r)
    shock = u_star * rho_post / (rho_post - rho_r)

    xi = (np.arange(cells + 1) / cells - 0.5) / SOD_TIME
    u = np.clip(2 / (g + 1) * (a_l + xi), 0, u_star)
    rho = (1 - (g - 1) / 2 * u / a_l) ** (2 / (g - 1))
    rho = np.select([xi > shock, xi > u_star], [rho_r, rho_post], rho)
    u[xi > shock] = 0
    # Conservation of mass makes rho (xi - u) a primitive of rho in xi.
    return float(np.abs(density - np.diff(rho * (xi - u)) * SOD_TIME * cells).mean())


def pulse(cells: int) -> Array:
    return np.exp(-400 * (centres(cells) - 0.5) ** 2)


def check_weights(order: int, at: Fraction, weights: Sequence[Fraction], leading: Fraction) -> None:
    """Holds an explicit stencil's weights, and K in `u_t + a u_x = K a dx^p u^(p+1)`, to closed forms."""
    offsets = offsets_of(order)
    exact = -math.prod(-at - m for m in offsets) / (math.factorial(order + 1) * at)
    if list(weights) != lagrange(offsets, at) or leading != exact:
        raise WrongResult(f"the polynomials are wrong at c = {at}")


def offsets_of(order: int) -> list[int]:
    return list(range(-((order + 1) // 2), order // 2 + 1))
