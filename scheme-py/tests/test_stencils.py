"""Stencils: their exact results, and their use on arrays."""

import pickle
import runpy
from fractions import Fraction

import mepde
import numpy as np
import pytest

LELE = "points = -2..=2, derivative = 1, compact = -1..=1"
STAGGERED = "points = -3/2..=3/2, derivative = 1, closures"


def test_exact_results():
    stencil = mepde.derive(LELE)
    assert isinstance(stencil, mepde.Stencil) and (stencil.order, stencil.derivative) == (6, 1)
    assert [36 * weight for weight in stencil.weights().values()] == [-1, -28, 0, 28, 1]
    assert stencil.compact() == {-1: Fraction(1, 3), 0: 1, 1: Fraction(1, 3)}
    assert stencil.error == (7, Fraction(1, 1260)) and stencil.closures() is None
    assert mepde.derive("points = 0..=2, slopes = [0], at = -1").slopes() == {0: -3}
    wall = mepde.Stencil(f"{LELE}, closures = 4").closures().lower[0]
    assert (wall.compact, wall.weights[0], wall.order) == ({0: 1, 1: 3}, Fraction(-17, 6), 4)
    stretched = mepde.Stencil("cells = -1..=2, uneven").weights([1, 2.0, 4, 8])
    assert [105 * weight for weight in stretched.values()] == [-32, 116, 22, -1]
    assert pickle.loads(pickle.dumps(stencil)).weights() == stencil.weights()
    assert "7/9" in str(stencil) and "<math" in stencil._repr_html_()


def test_the_catalogue_is_derived_verified_and_emitted():
    listing = next(listing for listing in mepde.stencils() if listing.name == "lele6")
    stencil = mepde.derive(listing.name)
    assert stencil.declaration == listing.declaration and mepde.derive(stencil).order == listing.order
    assert mepde.verify(stencil) and not mepde.verify("lele6", order=7)
    assert "lele6_apply" in mepde.emit(stencil, "julia")
    assert "float stencil_apply" in mepde.emit("cells = 0..=1", "c", precision="f32")


def test_a_wave_has_the_modified_wavenumber():
    stencil = mepde.Stencil(LELE)
    k = 2 * np.pi * 11 / 64
    phase = k * np.arange(64)
    lele = (14 / 9 * np.sin(k) + np.sin(2 * k) / 18) / (1 + 2 / 3 * np.cos(k))
    assert stencil.modified_wavenumber([k]) == pytest.approx([lele], abs=1e-14)
    assert stencil.apply(np.sin(phase), 0.5, periodic=True) == pytest.approx(
        2 * lele * np.cos(phase), abs=1e-13
    )
    kdx = 2 * np.pi / stencil.points_per_wavelength(0.001)
    assert abs(stencil.modified_wavenumber(kdx) / kdx - 1) == pytest.approx(0.001, rel=1e-3)


@pytest.mark.parametrize("axis", range(-1, 5))
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_numpys_gradient_along_any_axis(rng, layout, axis, dtype):
    u = rng.random((3, 4, 5, 7, 9)).astype(dtype)
    x = np.cumsum(rng.uniform(1, 2, u.shape[axis]))
    central = "points = -1..=1, derivative = 1, closures"
    for found, spacing in [
        (mepde.Stencil(central).apply(layout(u), 2, axis=axis), 2),
        (mepde.Stencil(f"{central}, uneven").apply(layout(u), x=x, axis=axis), x),
    ]:
        assert found.dtype == (np.float64 if isinstance(layout(u), list) else dtype)
        # Weights are at most 2, and each of three terms rounds.
        assert (
            np.abs(found - np.gradient(u, spacing, axis=axis, edge_order=2)).max() < 16 * np.finfo(dtype).eps
        )


def test_an_operator_fills_any_array(rng):
    operator = mepde.Operator(f"{LELE}, closures", (12, 9), 0.1, axis=0)
    u = rng.random((12, 9))
    wanted = operator(u)
    for out in [np.empty((12, 9)), np.empty((12, 9), order="F"), np.empty((12, 18))[:, ::2], u]:
        assert operator(u, out) is out and np.array_equal(out, wanted)


def test_staggered_targets_and_slopes():
    x = np.arange(8) / 4
    operator = mepde.Operator(STAGGERED, 8, 0.25)
    assert (operator.output_shape, operator.first_target) == ((7,), 0.5)
    assert operator(x**4) == pytest.approx(4 * (x[:-1] + 0.125) ** 3, abs=1e-12)
    hermite = mepde.Stencil("points = 0..=1, slopes = 0..=1, at = 1/2, closures")
    assert hermite.apply(x**3, 0.25, slopes=3 * x**2) == pytest.approx((x[:-1] + 0.125) ** 3, abs=1e-14)


def test_land_spreads_only_as_far_as_the_stencil():
    u = np.ma.array(np.arange(12.0), mask=np.arange(12) == 6)
    assert np.flatnonzero(np.isnan(mepde.Stencil(STAGGERED).apply(u))).tolist() == [4, 5, 6, 7]


def test_emitted_python_is_the_librarys(rng, tmp_path):
    stencil = mepde.Stencil("cells = -1..=2, uneven, closures")
    mepde.emit(stencil, "python", name="face", output=tmp_path / "face.py")
    widths, u = rng.uniform(1, 3, 10), rng.random(10)
    emitted = runpy.run_path(str(tmp_path / "face.py"))
    assert emitted["face_operator"](widths, u) == pytest.approx(stencil.apply(u, x=widths), abs=1e-13)
    for call, words in [("face_apply", "must have 4 values"), ("face_operator", "must have n values")]:
        with pytest.raises(ValueError, match=words):
            emitted[call](widths, u[1:])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mepde.Stencil("upwind5"), "not a stencil"),
        (lambda: mepde.Stepper(mepde.Stencil("lele6"), 8, 0.5), "time method"),
        (lambda: mepde.verify(LELE, courant=0.5), "no step in time"),
        (lambda: mepde.emit(LELE, "c", limiter="mp"), "no limiter"),
        (lambda: mepde.Stencil(LELE).apply(np.ones(9)), "add `closures`"),
        (lambda: mepde.Stencil(STAGGERED).apply(np.ones(3)), "at least 5"),
        (lambda: mepde.Stencil(STAGGERED).apply(1.0), "no axis"),
        (lambda: mepde.Stencil(STAGGERED).apply(np.ones(9), 0), "above 0"),
        (lambda: mepde.Stencil(STAGGERED).apply(np.ones(9), np.arange(9)), "as x"),
        (lambda: mepde.Stencil(STAGGERED).apply(np.ones(9), x=np.arange(9)), "add `uneven`"),
        (lambda: mepde.Stencil(STAGGERED).apply(np.ones(9), slopes=np.ones(9)), "no slopes"),
        (lambda: mepde.Stencil(STAGGERED).apply(np.ones(9) * 1j), "real numbers"),
        (lambda: mepde.Operator(STAGGERED, (9, 8))(np.ones((8, 9))), "shape of u"),
        (lambda: mepde.Operator(STAGGERED, 9)(np.ones(9), np.ones(9)), "of shape"),
    ],
)
def test_refusals(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
