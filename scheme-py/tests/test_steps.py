import mepde
import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided
from numpy.testing import assert_allclose, assert_array_equal

# Some tens of roundings of numbers near 1.
CLOSE = {"rtol": 0, "atol": 1e-14}


def test_a_spike_in_any_layout_and_direction(layout):
    for c, expected in (0.25, [0, 0, -7, 105, 35, -5, 0, 0]), (-0.25, [0, -5, 35, 105, -7, 0, 0, 0]):
        u = layout(128 * np.eye(8)[3])
        mepde.Stepper("old = -2..=1", 8, c).advance(u)
        assert_array_equal(u, expected)


def test_a_plane_in_any_layout(layout, rng):
    expected = rng.random((5, 7))
    u, weights = layout(expected), mepde.derive("lw_split").weights(0.5, 0.25)["old"]
    mepde.Stepper("lw_split", (5, 7), (0.5, 0.25)).advance(u)
    expected = sum(float(weight) * np.roll(expected, (-y, -x), (0, 1)) for (x, y), weight in weights.items())
    assert_allclose(u, expected, **CLOSE)


def test_cells_between_strides_are_untouched():
    u = np.arange(12, dtype=np.float32)
    mepde.Stepper("order = 1", 4, 1, dtype=u.dtype).advance(u[::3])
    assert u.tolist() == [9, 1, 2, 0, 4, 5, 3, 7, 8, 6, 10, 11]


@pytest.mark.parametrize(("scheme", "limiter"), [("leapfrog", None), ("order = 2", "minmod")])
def test_batches_change_no_bit(scheme, limiter, rng):
    # Enough cell updates for one call to be cut into batches.
    whole = rng.random(2**15)
    single, steppers = whole.copy(), [mepde.Stepper(scheme, 2**15, 0.4, limiter=limiter) for _ in range(2)]
    steppers[0].advance(whole, 300)
    for _ in range(300):
        steppers[1].advance(single)
    assert_array_equal(whole, single)
    assert [stepper.steps for stepper in steppers] == [300, 300]


@pytest.mark.parametrize(
    ("field", "kind", "message"),
    [
        (np.arange(4), TypeError, "astype"),
        (np.ones(4, np.float32), TypeError, "dtype"),
        ((1.0, 2.0, 3.0, 4.0), TypeError, "in place"),
        (np.ones(5), ValueError, r"needs \(4,\)"),
        (np.ones((2, 2)), ValueError, r"needs \(4,\)"),
        (np.broadcast_to(1.0, 4), ValueError, "read-only"),
        (as_strided(np.ones(1), (4,), (0,)), ValueError, "share memory"),
        ([1, 2, np.inf, 4], ValueError, "cell 2"),
        (np.ma.masked_equal([1.0, 2, 3, 4], 2), ValueError, "cell 1"),
    ],
)
def test_a_refused_field_is_unchanged(field, kind, message):
    before, stepper = repr(field), mepde.Stepper("upwind5", 4, 0.5)
    with pytest.raises(kind, match=message):
        stepper.advance(field)
    assert (repr(field), stepper.steps) == (before, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mepde.Stepper("leapfrog", 4, 1.5), "stable"),
        (lambda: mepde.Stepper("upwind5", 0, 0.5), "no cells"),
        (lambda: mepde.Stepper("upwind5", (4, 4), 0.5), "Transport"),
        (lambda: mepde.Stepper("upwind5", 4, np.nan), "finite|NaN"),
        (lambda: mepde.Stepper("upwind5", 4, 0.5).advance(np.ones(4), -1), "0 or more"),
        (lambda: mepde.Transport("upwind5", 4, boundary="shut"), "unknown boundary"),
        (lambda: mepde.Transport("upwind5", (2, 3), mask=np.ones((3, 2))), "shape of mask"),
        (lambda: mepde.Transport("upwind5", 4).step(np.ones(4), [np.ones(4)]), r"needs \[5\]"),
        (lambda: mepde.Transport("upwind5", 4).step(np.ones(4), np.ones(5)), "entry for each"),
        (lambda: mepde.Transport("upwind5", 4).step([np.ones(4)] * 2, [0.5]), "overlap"),
        (lambda: mepde.Transport("upwind5", 4).step(np.ones(4), [0.5], inflow=[1, 2]), "one for each"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_transport_is_the_donor_cell_step_in_any_layout(layout, rng):
    u, volumes, flux = (
        rng.random((3, 6)),
        1 + rng.random((3, 6)),
        np.repeat(0.4 * rng.random((3, 1)), 7, axis=1),
    )
    leaving = flux[:, 1:] * u
    expected, u = u + (np.roll(leaving, 1, axis=1) - leaving) / volumes, layout(u)
    mepde.Transport("order = 1", (3, 6)).step(u, [layout(flux), 0], layout(volumes))
    assert_allclose(u, expected, **CLOSE)


def test_several_tracers_have_their_own_inflow_and_budget():
    tracers = np.zeros((10, 2), np.float32).T
    transport = mepde.Transport("order = 1", 10, boundary="open", dtype="f32")
    assert transport.step(tracers, [0.5], inflow=[1, 3], steps=4).courant == 0.5
    assert tracers.sum(axis=1).tolist() == [2, 6]
    assert (transport.budget(1), transport.steps) == ((6, 0), 4)


def test_mass_moves_and_a_constant_stays(rng):
    mass, fluxes = 2 + rng.random((4, 5)), [0.3 * rng.random((4, 6)), 0.3 * rng.random((5, 5))]
    fluxes[0][:, [0, -1]] = fluxes[1][[0, -1]] = 0
    expected, ones = mass - np.diff(fluxes[0], axis=1) - np.diff(fluxes[1], axis=0), np.ones((4, 5))
    mepde.Transport("upwind5", (4, 5), boundary="wall").step_with_mass(ones, fluxes, mass)
    assert_allclose(mass, expected, **CLOSE)
    assert_allclose(ones, 1, **CLOSE)


def test_diffusion_stops_at_land():
    u = np.ma.masked_equal([1.0, 0, -999, 5], -999)
    transport = mepde.Transport("upwind5", 4, boundary="wall", mask=~u.mask)
    transport.step(u, [0], conductances=[0.25], steps=200)
    assert_allclose(u.data, [0.5, 0.5, -999, 5], **CLOSE)


def test_a_new_transport_goes_on_from_an_old_one(rng):
    u, fluxes = rng.random((6, 6)), [0.4 * rng.random((6, 7)), 0.4 * rng.random((7, 6))]
    old, new = (mepde.Transport("upwind5", u.shape) for _ in range(2))
    old.step(u, fluxes)
    resumed, new.steps = u.copy(), old.steps
    old.step(u, fluxes)
    new.step(resumed, fluxes)
    assert_array_equal(resumed, u)
