"""Passes files made by NumPy and netCDF4-python through mepde, and reads its outputs back with them.

Usage: check_formats.py MEPDE_BINARY
"""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Literal

import netCDF4
import numpy as np
from numpy.testing import assert_array_equal

Version = Literal[
    "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4"
]
VERSIONS: list[Version] = [
    "NETCDF3_CLASSIC",
    "NETCDF3_64BIT_OFFSET",
    "NETCDF3_64BIT_DATA",
    "NETCDF4_CLASSIC",
    "NETCDF4",
]


def convert(source: Path | str, output: Path, *options: str) -> Path:
    command = [
        sys.argv[1],
        "run",
        "--initial",
        str(source),
        *options,
        "--steps",
        "0",
        "--output",
        str(output),
    ]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return output


def check_npy(folder: Path) -> None:
    source = folder / "in.npy"
    kinds = ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
    field = np.arange(24).reshape(2, 3, 4)
    for kind, byte_order, arrange in itertools.product(
        kinds, "<>", [np.ascontiguousarray, np.asfortranarray]
    ):
        array = arrange(field.astype(byte_order + kind))
        np.save(source, array)
        assert_array_equal(np.load(convert(source, folder / "out.npy")), array.astype("f8"), strict=True)


def check_bits(folder: Path) -> None:
    source, field = folder / "in.npy", np.array([0.1 + 0.2, 5e-324, -1 / 3, 1e100])
    np.save(source, field)
    assert_array_equal(np.load(convert(source, folder / "out.npy")), field)
    assert_array_equal(
        np.genfromtxt(convert(source, folder / "out.csv"), delimiter=",", names=True)["tracer"], field
    )
    assert field.astype(">f8").tobytes() in convert(source, folder / "out.vtk").read_bytes()
    with netCDF4.Dataset(convert(source, folder / "out.nc")) as file:
        assert_array_equal(file["tracer"][-1].filled(np.nan), field)


def check_table(folder: Path) -> None:
    source, field = folder / "in.txt", np.random.default_rng(1).random((6, 7))
    y, x = np.indices(field.shape)
    np.savetxt(source, np.column_stack([x.ravel(), y.ravel(), field.ravel()]), header="x y u")
    assert_array_equal(np.load(convert(source, folder / "out.npy")), field)
    np.savetxt(source, field)
    assert_array_equal(np.load(convert(source, folder / "out.npy")), field)


def check_netcdf(folder: Path, version: Version, order: tuple[str, ...]) -> None:
    """A packed field with land, whose latitudes fall unevenly, stored with its dimensions in this order."""
    axes: dict[str, tuple[list[float], str]] = {
        "level": ([850, 500], "hPa"),
        "lat": ([60, 30, 10, -20], "degrees_north"),
        "lon": ([0, 72, 144, 216, 288], "degrees_east"),
    }
    field: Any = np.ma.masked_equal(np.arange(40).reshape(2, 4, 5), 27) / 8
    source = folder / "in.nc"
    with netCDF4.Dataset(source, "w", format=version) as file:
        for name, (values, units) in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f4", (name,)).units = units
            file[name][:] = values
        salt = file.createVariable("salt", "i2", order, fill_value=-30000, zlib=True)
        salt.setncatts({"scale_factor": 0.125, "add_offset": 1.0, "units": "g/kg"})
        salt[:] = field.transpose([list(axes).index(name) for name in order])

    output = convert(f"{source}:salt", folder / "out.nc", "--select", "level=1")
    with netCDF4.Dataset(output) as file:
        assert (file["salt"].dimensions, file["salt"].units) == (("time", "lat", "lon"), "g/kg")
        assert_array_equal(file["salt"][-1].mask, field[1].mask)
        assert_array_equal(file["salt"][-1].filled(-1), field[1].filled(-1))
        for name in ["lat", "lon"]:
            assert (file[name][:].tolist(), file[name].units) == axes[name]
        assert file[file["lat"].bounds][:].tolist() == [[75, 45], [45, 20], [20, -5], [-5, -35]]
        assert file.mepde_format == 1 and file.dimensions["time"].isunlimited()
    dump = subprocess.run(["ncdump", str(output)], check=True, capture_output=True, text=True).stdout
    assert "3.125, 3.25, _, 3.5, 3.625" in dump, dump


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        check_npy(folder)
        check_bits(folder)
        check_table(folder)
        for version, order in itertools.product(VERSIONS, itertools.permutations(["level", "lat", "lon"])):
            check_netcdf(folder, version, order)
    print("mepde agrees with NumPy, netCDF4-python and ncdump")


if __name__ == "__main__":
    main()
