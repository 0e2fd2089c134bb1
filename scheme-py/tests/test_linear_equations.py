"""Heat, waves and dispersion."""

import pickle
from fractions import Fraction

import mepde
import numpy as np
import pytest
import sympy

THETA = 'parameters = [{0}], flux = "-d*({0}*(u[n+1,j+1] - u[n+1,j]) + (1 - {0})*(u[n,j+1] - u[n,j]))"'


def test_numbers_go_by_position_or_by_name() -> None:
    heat = mepde.derive("heat_ftcs")
    assert (heat.equation, heat.variables) == ("u_t = mu*u_xx", ("d",))
    assert heat.weights(0.25)["old"] == heat.weights(d=0.25)["old"] == {-1: 0.25, 0: 0.5, 1: 0.25}
    kdv = mepde.derive("zabusky_kruskal")
    assert kdv.weights(0.5, e=0.1)["old"][1] == kdv.weights(0.5, 0.1)["old"][1] == Fraction(-3, 10)
    with pytest.raises(ValueError, match="e is missing"):
        kdv.weights(0.5)


@pytest.mark.parametrize("name", ["theta", "gamma", "lambda"])
def test_a_parameter_is_a_symbol_until_it_is_set(name: str) -> None:
    scheme = mepde.derive(THETA.format(name))
    d, theta = sympy.Symbol("d"), sympy.Symbol(name)
    assert sympy.expand(scheme.eta()[4] - (2 - 12 * d * (1 - 2 * theta))) == 0
    with pytest.raises(ValueError, match="needs a value"):
        _ = scheme.stable
    third = pickle.loads(pickle.dumps(mepde.derive(scheme, set={name: Fraction(1, 3)})))
    assert (third.stable[0].min, third.stable[0].max) == (0, 1.5)
    assert mepde.verify(scheme, set={name: 0.6}, courant=3)


def test_the_modified_equation_of_a_wave_is_that_of_its_dispersion_relation() -> None:
    c, x = sympy.symbols("c x")
    squared = sympy.series((2 * sympy.asinh(c * sympy.sinh(x / 2)) / c) ** 2, x, 0, 9).removeO()
    for q, eta in mepde.derive("wave_leapfrog").eta(terms=5).items():
        assert sympy.expand(eta - sympy.factorial(q) * squared.coeff(x, q)) == 0


def test_a_struck_string_and_a_cooling_rod() -> None:
    beta = 2 * np.pi / 64
    wave = np.sin(beta * np.arange(64))
    string = np.zeros(64)
    stepper = mepde.Stepper(
        'order = 8, equation = "u_tt = a^2*u_xx"', 64, 0.5, initial_change=0.5 * beta * wave
    )
    stepper.advance(string, 32)
    assert np.abs(string - wave).max() < 1e-10

    rod = wave.copy()
    mepde.Stepper("heat_ftcs", 64, diffusion=0.25).advance(rod, 10)
    assert np.abs(rod - wave * np.cos(beta / 2) ** 20).max() < 1e-14
    result = mepde.run(wave, scheme="heat_theta", set={"theta": 0, "mu": 0.1}, courant=0.25, steps=10)
    assert np.array_equal(result.field, rod) and result.error is not None and result.error.max < 1e-5
