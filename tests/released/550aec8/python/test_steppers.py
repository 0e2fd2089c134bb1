"""Steps in the caller's own loop."""

import mepde
import numpy as np
import pytest

# Room for a hundred roundings.
SINGLE = 1e-5


def rough(*shape):
    cells = np.arange(np.prod(shape))
    return (0.5 + 0.4 * np.sin(0.7 * cells + 0.05 * cells**2)).reshape(shape)


def test_a_stepper_with_every_keyword(same):
    stepper = mepde.Stepper(
        scheme="old = -2..=2, diffusion",
        shape=10,
        courant=-0.4,
        diffusion=0.05,
        limiter="tvd",
        bounds=(0, 1),
        dtype=np.float32,
        threads=2,
        allow_unstable=False,
    )
    field = rough(10).astype(np.float32)
    stepper.advance(field=field, steps=3)
    same(field, stepper.steps, within=SINGLE)


def test_lists_strides_and_planes(same):
    listed = rough(8).tolist()
    mepde.Stepper(mepde.derive("leapfrog"), (8,), 0.5).advance(listed, 3)
    strided = rough(16)
    mepde.Stepper("ftcs", 8, 0.2, allow_unstable=True).advance(strided[::2])
    plane = rough(3, 4)
    mepde.Stepper("lw_split", plane.shape, (0.3, -0.2)).advance(plane, 2)
    same(listed, strided, plane)


def test_a_transport_with_every_keyword(same):
    transport = mepde.Transport(
        scheme="upwind3",
        shape=(4, 6),
        boundary=("open", "wall"),
        form="mixing-ratio",
        mask=np.arange(24).reshape(4, 6) != 8,
        limiter="tvd",
        bounds="0:1",
        dtype="f64",
        threads=2,
    )
    tracers = [rough(4, 6), np.full((4, 6), 0.5)]
    transport.steps = 1
    survey = transport.step(
        tracers=tracers,
        fluxes=[rough(4, 7), rough(5, 6)],
        volumes=3 + rough(4, 6),
        conductances=[0.05, 0.1],
        inflow=[0.2, 0.7],
        steps=2,
    )
    budget = transport.budget(tracer=1)
    assert isinstance(survey, mepde.Survey) and isinstance(budget, mepde.Budget)
    same(tracers, transport.steps, survey.courant, survey.divergence, budget.inflow, budget.outflow)
    same(tuple(survey), tuple(transport.budget()))


def test_a_hosts_mass_fluxes(same):
    with_halo = rough(4, 5, 6)
    air = np.ones((2, 3, 4))
    transport = mepde.Transport("upwind5", air.shape, boundary="open")
    fluxes = [1 + rough(2, 3, 5) / 10, -0.2, 0.1]
    dye = with_halo[1:-1, 1:-1, 1:-1]
    transport.step_with_mass(tracers=dye, fluxes=fluxes, mass=air, conductances=[0.01] * 3, inflow=0.5)
    same(with_halo, air)


def test_the_defaults_of_a_transport(same):
    field = rough(8)
    mepde.Transport("upwind3", 8).step(field, [0.4])
    same(field)


def test_refusals():
    with pytest.raises(ValueError):
        mepde.Stepper("leapfrog", 8, 1.5)
    with pytest.raises(TypeError):
        mepde.Stepper("upwind3", 8, 0.5).advance(rough(8), steps=0.5)
