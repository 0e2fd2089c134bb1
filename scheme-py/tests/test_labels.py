"""Arrays that know their axes: those of xarray, and results. Every warning that is not expected is an error."""

import itertools

import mepde
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

xr = pytest.importorskip("xarray")
pytestmark = pytest.mark.filterwarnings("error::mepde.RunWarning")

X, Y, Z = (np.arange(6) + 0.5) * 10, (np.arange(5) + 0.5) * 10, (np.arange(4) + 0.5) * 10
DOMAIN = [(0, 60), (0, 50), (0, 40)]
# Whole cells are shifted, with a rounding or two in each sweep.
ROUNDING = {"rtol": 0, "atol": 1e-14}


def shuffled(array, rng):
    flips = {name: slice(None, None, rng.choice([-1, 1])) for name in array.dims}
    return array.isel(flips).transpose(*rng.permutation(array.dims))


def plane(values, names=("y", "x"), **attrs):
    values = np.broadcast_to(values, (5, 6))
    return xr.DataArray(values, dims=names, coords=dict(zip(names, (Y, X))), attrs=attrs)


@pytest.mark.parametrize("domain", [None, DOMAIN, [(0, 6), (0, 5), (0, 4)]])
def test_any_order_and_direction_give_the_upright_result(domain, rng):
    arrays = {name: rng.random((4, 5, 6)) for name in ("initial", "vx", "vy", "vz")}
    arrays["mask"] = rng.random((4, 5, 6)) > 0.2
    options = {"dt": 0.2, "steps": 3, "boundary": "open", "inflow": 0}
    expected = mepde.run(**arrays, domain=domain or DOMAIN, **options)
    for _ in range(10):
        labelled = {
            name: shuffled(xr.DataArray(values, coords={"z": Z, "y": Y, "x": X}), rng)
            for name, values in arrays.items()
        }
        result = mepde.run(**labelled, domain=domain, **options)
        assert_allclose(result.field, expected.field, **ROUNDING)
        assert_allclose(result.centres[1], expected.centres[1])


@pytest.mark.parametrize(
    "names",
    [
        ("Y", "X"),
        ("northing", "easting"),
        ("eta_rho", "xi_rho"),
        ("south_north", "west_east"),
        ("y_t", "x_t"),
    ],
)
def test_the_names_that_models_use(names, rng):
    u = rng.random((5, 6))
    result = mepde.run(plane(u, names).T, vx=10, vy=20, dt=1, steps=1)
    assert_allclose(result.field, np.roll(u, (2, 1), (0, 1)), **ROUNDING)


def test_unknown_names_go_by_attributes_or_by_the_first_array(rng):
    u, vx = rng.random((2, 5, 6))
    expected = mepde.run(u, vx=vx, domain=DOMAIN[:2], steps=2).field
    first, second = plane(u, ("a", "b")), plane(vx, ("a", "b"))
    assert_allclose(mepde.run(first, vx=second.T, steps=2).field, expected, **ROUNDING)
    first["b"].attrs["axis"] = "X"
    assert_allclose(mepde.run(first.T, vx=second, steps=2).field, expected, **ROUNDING)


def test_times_and_members_never_become_space(rng):
    u = plane(rng.random((5, 6)))
    dates = np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]")
    for name, entries in ("time", [0, 1]), ("member", [0, 1]), ("when", dates):
        with pytest.raises(ValueError, match=f"isel\\({name}=0"):
            mepde.run(u.expand_dims({name: entries}))
        assert_array_equal(mepde.run(u.expand_dims({name: entries[:1]}), steps=0).field, u)
    with pytest.warns(mepde.RunWarning, match="`thing`.* z"):
        assert mepde.run(u.expand_dims(thing=3), steps=0).warnings


def test_units_are_converted_or_warned_of(rng):
    u = plane(rng.random((5, 6)))
    u["x"].attrs["units"] = u["y"].attrs["units"] = "km"
    vx = u.copy(data=np.full((5, 6), 50.0)).assign_attrs(units="cm s-1")
    options = {"dt": 100, "steps": 1, "boundary": "periodic"}
    assert mepde.run(u, vx=vx, **options).courant == pytest.approx(0.5 * 100 / 10e3)
    with pytest.warns(mepde.RunWarning, match="cm s-1.*domain"):
        mepde.run(u, vx=vx, domain=DOMAIN[:2], **options)


def test_a_north_wind_on_falling_latitudes():
    lon, lat = np.arange(20.0), np.arange(10, -10.5, -0.5)
    dye = xr.DataArray(np.exp(-(lat**2)) * np.ones((20, 1)), coords={"lon": lon, "lat": lat})
    result = mepde.run(dye, vy=xr.full_like(dye, 10).assign_attrs(units="m/s"), time=33358)
    # 10 m/s for that time is 3 degrees of the Earth. The cells' areas weigh the mean by under 0.01.
    profile = result.field.sum(1)
    assert profile @ result.centres[1] / profile.sum() == pytest.approx(3, abs=0.01)


def test_longitudes_are_turned_to_match_and_components_are_checked(rng):
    coords = {"lat": np.arange(60.0, -61, -30), "lon": np.arange(-180.0, 180, 45)}
    dye, u, v = (xr.DataArray(rng.random((5, 8)), coords=coords) for _ in range(3))
    options = {"dt": 1e5, "steps": 2, "inflow": 0}
    turned = v.assign_coords(lon=v.lon % 360).sortby("lon")
    expected = mepde.run(dye, vx=u, vy=v, **options).field
    assert_allclose(mepde.run(dye, vx=u, vy=turned, **options).field, expected, **ROUNDING)
    with pytest.warns(mepde.RunWarning, match="eastward"):
        mepde.run(dye, vy=u.assign_attrs(standard_name="eastward_wind"), **options)


def test_an_upward_velocity_on_depths():
    coords = {"depth": np.arange(1.0, 100, 2), "y": Y, "x": X}
    w = xr.DataArray(
        np.full((50, 5, 6), 1e-3), coords=coords, attrs={"standard_name": "upward_sea_water_velocity"}
    )
    result = mepde.run("exp(-(z - 50)^2/50)", vz=w, time=2e4, boundary="open")
    profile = result.field.sum((1, 2))
    assert profile @ result.centres[2] / profile.sum() == pytest.approx(30, abs=0.1)


def test_a_system_in_each_labelled_form(rng):
    gas = xr.Dataset({name: plane(1 + rng.random((5, 6))) for name in ("p", "vy", "rho", "vx")})
    ordered = gas[["rho", "vx", "vy", "p"]].to_array()
    options = {"equation": "euler", "steps": 2}
    expected = mepde.run(ordered.values, domain=DOMAIN[:2], **options).field
    for form in gas.transpose(), shuffled(gas.to_array(), rng), ordered.drop_vars("variable").T:
        assert_allclose(mepde.run(form, **options).field, expected, **ROUNDING)


def test_what_cannot_be_told_is_warned_of(rng, tmp_path):
    u = plane(rng.random((5, 6)))
    counted = u.assign_coords(x=np.arange(6), y=np.arange(5))
    for words, arrays in [
        ("transposed", {"initial": u.T, "vx": u.values}),
        ("falls", {"initial": u[::-1], "vx": u.values}),
        ("counts its cells", {"initial": counted}),
        ("lies elsewhere", {"initial": u, "vx": u.assign_coords(x=3 * X)}),
        ("not evenly", {"initial": u.assign_coords(x=X**2), "domain": DOMAIN[:2]}),
    ]:
        with pytest.warns(mepde.RunWarning, match=words):
            result = mepde.run(**arrays, steps=1, output=tmp_path / "a.nc")
        assert words in result.warnings[0] and words in result.summary["warnings"][0]
        assert words.encode() in (tmp_path / "a.nc").read_bytes()
    # These say no more than the default does.
    unit = u.assign_coords(x=np.arange(6) / 6, y=(np.arange(5) + 0.5) / 5)
    assert_array_equal(mepde.run(unit, vy="x").field, mepde.run(u.values, vy="x").field)
    with pytest.warns(mepde.RunWarning, match="indices"):
        mepde.Transport("upwind5", (6, 5), mask=u.T)


@pytest.fixture
def falling_winds(tmp_path):
    rows = "".join(f"{x},{y},{1 + y / 50}\n" for y, x in itertools.product(Y[::-1], X))
    (tmp_path / "winds.csv").write_text("x,y,u\n" + rows)
    return {"vx": tmp_path / "winds.csv", "dt": 1}


def test_a_result_goes_on_upright(falling_winds):
    whole = mepde.run(["x*y", "y"], steps=4, **falling_winds)
    half = mepde.run(["x*y", "y"], steps=2, **falling_winds)
    close = {"rtol": 1e-13}
    assert_allclose(mepde.run(list(half.field), steps=2, **falling_winds).field, whole.field, **close)
    alone = mepde.run("x*y", steps=2, **falling_winds).field
    for given in alone, half["tracer"], plane(alone), plane(alone)[::-1].T:
        assert_allclose(mepde.run(given, steps=2, **falling_winds).field, whole.field[0], **close)

    # Any other array is taken to run as the file does.
    with pytest.warns(mepde.RunWarning, match="falls"):
        assert_allclose(mepde.run(alone[::-1], steps=2, **falling_winds).field, whole.field[0], **close)
    with pytest.warns(mepde.RunWarning, match="falls"):
        mepde.run(alone.copy(), steps=2, **falling_winds)
    assert not mepde.run(np.ones((5, 6)) * X, steps=2, **falling_winds).warnings
