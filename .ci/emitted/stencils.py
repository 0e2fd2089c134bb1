"""Emitted stencils, against `mepde derive` and their definition: each is exact on polynomials up to its order."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.polynomial import Polynomial

from .languages import Array, Call, Source, run
from .trial import Trial


@dataclass(frozen=True)
class Case:
    name: str
    declaration: str
    options: str = ""
    target: tuple[float, float] | None = None
    """The ends of the target's interval, where it is not the usual point."""
    roundings: float = 200
    """Of the largest term. Compact systems and wide one-sided rows amplify them."""


CASES = [
    Case("staggered", "points = -3/2..=3/2, derivative = 1, closures"),
    Case("gaps", "points = [-3, -1, 0, 2], derivative = 2, closures = 1"),
    Case("ragged", "points = [-1, 0, 1/2, 2], derivative = 2"),
    Case("wide", "points = -32..=32, derivative = 1"),
    Case("face", "cells = -2..=2, closures", "--precision f32"),
    Case("out", "cells = -1..=2, derivative = 1, closures = 3"),
    Case("upstream", "points = 1..=3, derivative = 1, closures"),
    Case("remap", "cells = -2..=2, over = 0..1/2, closures", target=(0, 0.5)),
    Case("hermite", "points = -1..=1, slopes = -1..=1, derivative = 2, closures"),
    Case("lele", "points = -2..=2, derivative = 1, compact = -1..=1, closures", roundings=1e4),
    Case("zero_pivot", "points = -1..=1, derivative = 2, compact = -1..=1, closures", roundings=1e4),
    Case("penta", "points = -1..=1, derivative = 1, compact = -2..=2, closures = 4", roundings=1e5),
    Case("one_sided", "points = -1..=1, derivative = 1, compact = -1..=0, closures", roundings=1e4),
    Case("compact_face", "cells = -1..=1, compact = -1..=1, closures", "--precision f32", roundings=1e3),
    Case("tam_webb", "points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1, closures"),
    Case("shapiro", "points = -2..=2, filter, closures"),
    Case("levels", "cells = -1..=2, uneven, closures"),
    Case("levels_single", "cells = -3..=3, uneven", "--precision f32"),
    Case("upwind_level", "cells = [0], uneven, closures"),
    Case("x", "points = -2..=2, derivative = 2, uneven, closures"),
    Case("midway", "points = -3/2..=3/2, derivative = 1, uneven, closures"),
    Case("gradient", "cells = -2..=2, derivative = 1, at = 1/4, uneven", target=(0.25, 0.25)),
    Case("refine", "cells = -2..=2, over = -1/2..0, uneven, closures", target=(-0.5, 0)),
    Case("mean", "points = -1..=2, over = 0..1, uneven", target=(0, 1)),
    Case("scale", "points = -2..=2, derivative = 1, compact = -1..=1, uneven, closures", roundings=1e5),
    Case("spline", "cells = 0..=1, compact = -1..=1, uneven, closures", roundings=1e4),
    Case("cubic", "points = 0..=1, slopes = 0..=1, at = 1/2, uneven, closures", target=(0.5, 0.5)),
    Case("neumann", "cells = 0..=2, slopes = [-1/2], at = -1/2, uneven", target=(-0.5, -0.5)),
    Case("smooth", "points = -2..=2, filter, uneven, closures"),
    Case("b" * 48, "points = -8..=8, derivative = 1, uneven"),
]


def offsets(table: dict[str, str]) -> tuple[Array, Array]:
    """The offsets and the weights, lowest first."""
    pairs = sorted((float(Fraction(offset)), float(Fraction(weight))) for offset, weight in table.items())
    return np.array([pair[0] for pair in pairs]), np.array([pair[1] for pair in pairs])


class Grid:
    """Samples of a polynomial. Offsets are counted from the first sample."""

    def __init__(self, case: Case, count: int, degree: int, random: np.random.Generator) -> None:
        self.are_cells = "cells" in case.declaration
        self.is_uneven = "uneven" in case.declaration
        self.dx = 0.25
        widths = self.dx * (random.uniform(0.7, 1.4, count) if self.is_uneven else np.ones(count))
        self.nodes = np.concatenate([[0], np.cumsum(widths)])[: count + self.are_cells]
        self.sizes = widths if self.are_cells else self.nodes
        self.u = Polynomial(random.uniform(-1, 1, degree + 1), domain=[-0.1, self.nodes[-1] + 0.1])

    def position(self, offset: float) -> float:
        node = offset + self.are_cells / 2
        return (
            float(np.interp(node, np.arange(len(self.nodes)), self.nodes))
            if self.is_uneven
            else node * self.dx
        )

    def sample(self, low: float, high: float, derivative: int = 0) -> float:
        low, high, u = self.position(low), self.position(high), self.u.deriv(derivative)
        return float(u(low) if low == high else (u.integ()(high) - u.integ()(low)) / (high - low))

    def values(self, at: Array) -> Array:
        return np.array([self.sample(k - self.are_cells / 2, k + self.are_cells / 2) for k in at])

    def within(self, low: float, high: float, count: int) -> list[float]:
        """The whole shifts that keep an interval within a grid of `count` samples."""
        margin = self.are_cells / 2
        return [k for k in range(-99, 99) if low + k >= -margin and high + k <= count - 1 + margin]


class Stencil:
    def __init__(self, mepde: str, case: Case) -> None:
        self.case, self.source = case, Source(case.name, case.declaration, case.options)
        self.derived = json.loads(run(mepde, "derive", case.declaration, "--json"))
        self.text = run(mepde, "emit", case.declaration, "--lang", "c")
        self.derivative = int([*re.findall(r"derivative = (\d+)", case.declaration), 0][0])
        self.offsets, self.weights = offsets(self.derived["weights"])
        self.slopes, self.slope_weights = offsets(self.derived.get("slopes", {}))
        self.compact, self.alphas = offsets(self.derived.get("compact", {}))
        self.target = np.array(case.target or [0.5 * ("cells" in case.declaration)] * 2) - self.offsets[0]
        self.random = np.random.default_rng(len(case.declaration))

    def trial(self, call: Call, expected: Array, dx: float) -> Trial:
        return Trial(
            call, expected, self.case.roundings * max(1, np.abs(expected).max()) / dx**self.derivative
        )

    def uniform_window(self) -> Iterator[Trial]:
        u, slopes = self.random.random(len(self.offsets)), self.random.random(len(self.slopes))
        total = self.weights @ u + self.slope_weights @ slopes
        yield self.trial(
            Call(self.source, "apply", [u, slopes][: 1 + bool(len(slopes))]), np.array([total]), 1
        )
        tables = [table for table in (self.weights, self.slope_weights, self.alphas) if len(table)]
        yield Trial(
            Call(self.source, "weights", [], [len(table) for table in tables]), np.concatenate(tables), 1
        )

    def uneven_window(self) -> Iterator[Trial]:
        """As many conditions as weights fix them all, so a polynomial of the highest degree tests each."""
        grid = Grid(self.case, len(self.offsets), self.derived["order"] + self.derivative - 1, self.random)
        inputs = [grid.sizes, grid.values(self.offsets - self.offsets[0])]
        if len(self.slopes):
            inputs.append(np.array([grid.sample(at, at, 1) for at in self.slopes - self.offsets[0]]))
        expected = np.array([grid.sample(self.target[0], self.target[1], self.derivative)])
        yield self.trial(Call(self.source, "apply", inputs), expected, grid.dx)

    def operator(self, count: int) -> Trial:
        order = int([*re.findall(r"closures = (\d+)", self.case.declaration), self.derived["order"]][0])
        grid = Grid(self.case, count, order + self.derivative - 1, self.random)
        inputs: list[float | Array] = [grid.values(np.arange(float(count)))]
        if grid.is_uneven or self.derivative or len(self.slopes):
            inputs.insert(0, grid.sizes if grid.is_uneven else grid.dx)
        for at in self.slopes[:1] - self.offsets[0]:
            inputs.append(np.array([grid.sample(at + k, at + k, 1) for k in grid.within(at, at, count)]))
        low, high = self.target
        expected = np.array(
            [grid.sample(low + k, high + k, self.derivative) for k in grid.within(low, high, count)]
        )
        work = int([*re.findall(r"room for (\d+)", self.text), 0][0]) * len(expected)
        return self.trial(
            Call(self.source, "operator", inputs, [len(expected)], count, work), expected, grid.dx
        )

    def trials(self) -> Iterator[Trial]:
        if "uneven" not in self.case.declaration:
            yield from self.uniform_window()
        elif not len(self.compact):
            yield from self.uneven_window()
        if "closures" in self.case.declaration:
            fewest = int(re.findall(r"if \(n < (\d+)\)", self.text)[0])
            yield from (self.operator(count) for count in (fewest, fewest + 1, fewest + 12))


def trials(mepde: str) -> Iterator[Trial]:
    for case in CASES:
        yield from Stencil(mepde, case).trials()
