import dataclasses

import mepde
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal


def test_axes_are_z_y_x_in_any_layout(layout, rng):
    u = rng.random((4, 5, 6))
    given = layout(u)
    result = mepde.run(given, domain=[(0, 6), (0, 5), (0, 4)], vx=1, vy=2, vz=-1, dt=1, steps=1)
    # Whole cells are shifted, with a rounding or two in each sweep.
    assert_allclose(result.field, np.roll(u, (-1, 2, 1), (0, 1, 2)), rtol=0, atol=1e-14)
    assert_array_equal(result.centres[0], np.arange(6) + 0.5)
    assert_array_equal(given, u)


def test_arrays_stand_for_files(program, rng, tmp_path):
    arrays = {"initial": rng.random((6, 8)), "vx": rng.random((6, 9)), "mask": rng.random((6, 8)) > 0.2}
    for name, array in arrays.items():
        np.save(tmp_path / f"{name}.npy", array.astype(float))
    files = {name: tmp_path / f"{name}.npy" for name in arrays}
    options = {
        "steps": 5,
        "courant": 0.1 + 0.2,
        "boundary": "open",
        "inflow": 0,
        "limiter": "mp",
        "output": tmp_path / "a.npy",
    }
    printed = program("run", *(f"--{name}={value}" for name, value in {**files, **options}.items()))
    expected = np.load(options.pop("output"))
    for inputs in arrays, files:
        result = mepde.run(**inputs, **options)
        assert_array_equal(result.field, expected)
        unlike = {"seconds": 0, "written": []}
        assert {**result.summary, **unlike} == {**printed, **unlike}
        assert (result.steps, result.outflow, result.land_cells) == (
            5,
            printed["outflow"],
            (~arrays["mask"]).sum(),
        )


def test_every_figure_of_the_result_is_filled():
    result = mepde.run("sin(2*pi*x)", cells=64, scheme=mepde.derive("order = 7"), steps=1e2)
    missing = {field.name for field in dataclasses.fields(result) if getattr(result, field.name) is None}
    assert missing == {"inflow", "outflow"}
    assert result.error.max < 1e-8 and result.order == 7 and "64 cells" in repr(result)


def test_masked_cells_are_land(rng):
    u = np.ma.masked_greater(rng.random(30), 0.8)
    result = mepde.run(u, vx=0, diffusivity=0.01, dt=0.01, steps=3)
    assert_array_equal(result.field.mask, u.mask)
    plain = mepde.run(u.data, mask=~u.mask, vx=0, diffusivity=0.01, dt=0.01, steps=3)
    assert_array_equal(result.field.filled(np.nan), plain.field)


def test_precision_is_an_option(rng):
    u = rng.random(16, np.float32)
    assert_array_equal(mepde.run(u).field, mepde.run(u.astype(float)).field)
    for name in "f32", np.float32, u.dtype:
        assert mepde.run(u, precision=name).field.dtype == np.float32


def test_several_tracers(rng):
    a, b = rng.random((2, 12))
    alone = [mepde.run(one, time=0.3).field for one in (a, b)]
    # The tracers may go by another sweep than one alone.
    assert_allclose(mepde.run([a, b], time=0.3).field, alone, rtol=0, atol=1e-14)
    named = mepde.run({"salt": a, "heat": b}, time=0.3)
    assert_array_equal(named["heat"], named.field[1])
    with pytest.raises(KeyError, match="salt, heat"):
        named["dye"]


def test_a_system_in_each_form():
    is_left = np.arange(200) < 100
    rho, vx, p = np.where(is_left, 1, 0.125), np.zeros(200), np.where(is_left, 1, 0.1)
    forms = np.stack([rho, vx, p]), (rho, 0, p), {"p": p, "rho": rho}, [rho.tolist(), vx.tolist(), p.tolist()]
    first, *others = (mepde.run(form, equation="euler", boundary="open", time=0.2) for form in forms)
    # The exact star pressure of Sod's problem, within the ripples of 200 cells.
    assert_allclose(first["p"][115:155], 0.30313, rtol=5e-3)
    for other in others:
        assert_array_equal(other.field, first.field)


def test_case_files_and_constants(tmp_path):
    case = tmp_path / "case.toml"
    case.write_text('initial = "k"\ncells = 4\ntime = 1\nset = { k = 2 }\n')
    assert mepde.run(case=case).mass_final == pytest.approx(2)
    result = mepde.run(
        case=case, steps=2, set={"k": 1e-5}, domain=(-1, 2), limiter=None, allow_unstable=False
    )
    assert (result.steps, result.mass_final) == (2, pytest.approx(3e-5))
    assert mepde.run(np.full(4, 7), case=case).max == pytest.approx(7)


def test_a_restart_takes_its_arrays_again(rng, tmp_path):
    u, vx, saved = rng.random(20), 1 + rng.random(20), tmp_path / "saved.nc"
    mepde.run(u, vx=vx, steps=7, output=saved)
    assert_array_equal(mepde.run(restart=saved, vx=vx, steps=20).field, mepde.run(u, vx=vx, steps=20).field)


@pytest.mark.parametrize(
    ("initial", "options", "kind", "message"),
    [
        (None, {}, ValueError, "initial field is missing"),
        ([], {}, ValueError, "zero cells"),
        ([[1, 2], [3]], {}, ValueError, "rectangular"),
        ([1j, 2], {}, TypeError, "real numbers"),
        ([1, np.inf], {}, ValueError, "finite"),
        (np.ones((2,) * 4), {}, ValueError, "axes|dimensions"),
        (np.ones((1,) * 9), {}, ValueError, "9 axes"),
        ([1, 2], {"shceme": "upwind5"}, ValueError, "did you mean `scheme`"),
        ([1, 2], {"steps": -1}, ValueError, "steps"),
        ([1, 2], {"time": object()}, TypeError, "time cannot take"),
        ([1, 2], {"vx": np.ones(7)}, ValueError, "vx"),
        ([1, 2], {"bounds": (0, 1)}, ValueError, "outside the bounds"),
        (
            [1, 2, 0],
            {"scheme": "old = [-1, 1]", "courant": 3, "allow_unstable": True, "steps": 9999},
            RuntimeError,
            "blew up",
        ),
    ],
)
def test_refusals(initial, options, kind, message):
    with pytest.raises(kind, match=message):
        mepde.run(initial, **options)


def test_messages_spell_options_as_keywords():
    with pytest.raises(ValueError, match="as in cells=200"):
        mepde.run("x")
    with pytest.raises(ValueError, match=r'set=\{"NAME": VALUE\} adds one\n +a --bc\n'):
        mepde.run("a --bc", cells=9)
    assert any("`courant` or `dt`" in note for note in mepde.run("x", cells=9).notes)
