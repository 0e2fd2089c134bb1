"""The weights of seeded random stencils, against those of findiff and SymPy."""

import random

import findiff
import pytest
import sympy
from sympy import Rational


def weights_of(derived):
    return {Rational(offset): Rational(weight) for offset, weight in derived["weights"].items()}


@pytest.mark.parametrize("seed", range(25))
def test_whole_offsets_agree_with_findiff(program, seed):
    draw = random.Random(seed)
    offsets = sorted(draw.sample(range(-8, 9), draw.randint(3, 9)))
    derivative = draw.randint(1, len(offsets) - 1)
    derived = program("derive", f"points = {offsets}, derivative = {derivative}")
    theirs = findiff.coefficients(derivative, offsets=offsets, symbolic=True)
    assert weights_of(derived) == dict(zip(offsets, theirs["coefficients"], strict=True))


@pytest.mark.parametrize(("derivative", "order"), [(1, 2), (1, 6), (2, 4), (3, 4), (4, 2)])
def test_the_row_at_a_boundary_is_findiffs_forward_difference(program, derivative, order):
    theirs = findiff.coefficients(derivative, acc=order, symbolic=True)
    derived = program(
        "derive", f"points = {theirs['center']['offsets']}, derivative = {derivative}, closures"
    )
    forward = theirs["forward"]
    assert weights_of(derived["closures"]["lower"][0]) == dict(
        zip(forward["offsets"], forward["coefficients"], strict=True)
    )


@pytest.mark.parametrize("seed", range(25))
def test_rational_places_agree_with_sympy(program, seed):
    draw = random.Random(seed)
    points = sorted(Rational(top, 6) for top in draw.sample(range(-40, 41), draw.randint(2, 12)))
    derivative = draw.randrange(len(points))
    at = Rational(2 * draw.randint(-9, 9) + 1, 4)
    derived = program("derive", f"points = {points}, derivative = {derivative}, at = {at}")
    theirs = sympy.finite_diff_weights(derivative, points, at)[derivative][-1]
    assert weights_of(derived) == dict(zip(points, theirs, strict=True))


@pytest.mark.parametrize("seed", range(25))
def test_cell_averages_agree_with_sympy_on_the_running_sum(program, seed):
    draw = random.Random(seed)
    edges = sorted(Rational(top, 5) for top in draw.sample(range(60), draw.randint(3, 10)))
    derivative = draw.randrange(len(edges) - 1)
    at = draw.choice(edges)
    derived = program("derive", f"edges = {edges}, derivative = {derivative}, at = {at}")
    of_sum = sympy.finite_diff_weights(derivative + 1, edges, at)[derivative + 1][-1]
    theirs = {j: (edges[j + 1] - edges[j]) * sum(of_sum[j + 1 :]) for j in range(len(edges) - 1)}
    assert weights_of(derived) == theirs


@pytest.mark.parametrize(
    "stencil",
    [
        "lele6_second",
        "lele6_filter",
        "wicker_skamarock5",
        "tam_webb",
        "points = 0..=3, derivative = 3, compact = 0..=1, at = 1/3",
        "cells = -1..=1, slopes = [1/2], over = 0..1/2, compact = [1], alpha = 1/4",
        "edges = [0, 10, 30, 70], derivative = 1, at = 30",
    ],
)
def test_sympy_reads_the_modified_wavenumber(program, stencil):
    modified = program("derive", stencil)["modified_wavenumber"]
    formula = sympy.sympify(modified["formula"])
    for wave in modified["waves"]:
        value = complex(formula.subs("kdx", wave["kdx"]))
        # SymPy sums the formula in 15 digits, with some cancellation.
        assert value == pytest.approx(complex(wave["real"], wave["imaginary"]), abs=1e-11)
