"""`mepde.run`, with every option."""

from pathlib import Path

import mepde
import numpy as np
import pytest

FILES = Path(__file__).parents[1] / "files"
WAVE = "2 + sin(2*pi*x)"
# Room for a hundred roundings.
SINGLE = 1e-5
KEYS = """equation scheme limiter order cells land_cells precision simd ranks steps first_step dt courant time
min max mass_initial mass_final inflow outflow error variables seconds written notes"""


def test_a_result(same):
    result = mepde.run(
        initial=WAVE,
        scheme=mepde.derive("upwind3"),
        cells=12,
        domain=(0, 1),
        boundary="open",
        inflow="2 - sin(2*pi*t)",
        exact="2 + sin(2*pi*(x - t))",
        dt=0.05,
        time=0.22,
        limiter=None,
    )
    assert isinstance(result, mepde.Result) and repr(result)
    assert set(KEYS.split()) <= result.summary.keys()
    assert result.seconds >= 0 and all(isinstance(note, str) for note in result.notes)
    same(result.field, result.centres, result["tracer"], result.order, result.land_cells)
    same(result.steps, result.dt, result.courant, result.time, result.min, result.max)
    same(result.mass_initial, result.mass_final, result.inflow, result.outflow)
    error = result.error
    same(error.l1, error.rms, error.max, error.dissipation, error.dispersion)
    (totals,) = result.variables
    same(totals.name, totals.min, totals.max, totals.mass_initial, totals.mass_final)


def test_arrays_and_land(same):
    dye = np.load(FILES / "dye.npy")
    options = {"vx": dye, "vy": 0.5, "form": "mixing-ratio", "limiter": "mp", "dt": 0.05, "steps": 2}
    same(mepde.run(dye, mask=dye < 1.45, bounds=(0, None), domain=[(0, 1), (0, 2)], **options).field)
    masked = mepde.run(np.ma.masked_greater(dye, 1.45), **options).field
    same(masked.mask, masked.filled(0))
    same(mepde.run([dye, 2 * dye], boundary=("wall", "periodic"), stream_function="x/4", steps=2).field)
    same(mepde.run([1, 2, 4, 3, 1, 0], steps=2).field)


def test_three_dimensions_in_single_precision(same, tmp_path):
    result = mepde.run(
        {"dye": WAVE, "salt": 1},
        cells=(4, 3, 2),
        vx=1,
        vy="cos(2*pi*x)/2",
        vz=0.25,
        diffusivity=0.01,
        courant=0.5,
        steps=2,
        precision=np.float32,
        threads=2,
        every=1,
        output=tmp_path / "cube.nc",
        plot=tmp_path / "cube.png",
        slice="y=1",
    )
    same(result.field, str(result.field.dtype), result["salt"].shape, within=SINGLE)
    assert (tmp_path / "cube.nc").exists() and (tmp_path / "cube.png").exists()


def test_methods(same):
    common = {"cells": 12, "courant": 0.4, "steps": 3}
    simd = mepde.run(WAVE, **common).summary["simd"]
    same(mepde.run(WAVE, filter="shapiro", simd=simd, **common).field)
    same(mepde.run(WAVE, scheme="ns5", limiter="fct", low_order="upwind1", **common).field)
    same(mepde.run(WAVE, scheme="ftcs", allow_unstable=True, **common).field)
    same(
        mepde.run(WAVE, scheme="upwind1", source="-k*u", set={"k": 0.5}, treatment="explicit", **common).field
    )


def test_a_system(same):
    is_left = np.arange(12) < 6
    gas = {"rho": np.where(is_left, 1, 0.125), "vx": 0, "p": np.where(is_left, 1, 0.1)}
    first = mepde.run(gas, equation="euler", set={"gamma": 1.6}, boundary="open", time=0.1)
    same(first.field, first["p"], first.steps)
    same(mepde.run(first.field, equation="euler", viscosity=0.001, boundary="wall", steps=2).field)


def test_files(same):
    plume = mepde.run(case=FILES / "cases/plume.toml", select={"level": 0})
    same(plume.field, plume.centres)
    same(mepde.run(FILES / "stored/line.nc", steps=2).field)
    same(mepde.run(restart=FILES / "stored/leapfrog.nc", steps=6).field)


def test_errors():
    with pytest.raises(ValueError):
        mepde.run(WAVE, cells=8, courrant=0.5)
    with pytest.raises(TypeError):
        mepde.run(WAVE, cells=8, courant=object())
    with pytest.raises(RuntimeError):
        mepde.run(WAVE, cells=8, scheme="ftcs", allow_unstable=True, courant=0.9, steps=100_000)
    with pytest.raises(KeyError):
        mepde.run(WAVE, cells=8, steps=1)["absent"]
