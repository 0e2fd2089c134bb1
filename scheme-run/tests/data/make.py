"""Writes the inputs in this folder with NumPy and netCDF4-python.

The files named version1.* are outputs of mepde. They are never made again: later versions must open them.
"""

from pathlib import Path
from typing import Any, Literal

import netCDF4
import numpy as np

HERE = Path(__file__).parent


def add(file: Any, name: str, kind: str, dimensions: str, values: Any, **attributes: Any) -> None:
    """Stores the values as they are, making any dimension that is new."""
    for dimension, length in zip(dimensions.split(), np.shape(values), strict=True):
        if dimension not in file.dimensions and (
            file.parent is None or dimension not in file.parent.dimensions
        ):
            file.createDimension(dimension, None if dimension == "time" else length)
    fill = attributes.pop("fill", None)
    variable = file.createVariable(name, kind, dimensions.split(), fill_value=fill, zlib=np.ndim(values) > 2)
    variable.set_auto_maskandscale(False)
    variable.setncatts(attributes)
    variable[:] = values


def conventions(name: str, version: Literal["NETCDF3_CLASSIC", "NETCDF4"]) -> None:
    with netCDF4.Dataset(HERE / name, "w", format=version) as file:
        add(file, "time", "i4", "time", [12, 18, 30], units="hours since 2000-01-01")
        add(file, "level", "f4", "level", [850, 500], units="hPa")
        add(file, "row", "f4", "row", [90, 0, -90], units="degrees_north")
        add(file, "lon", "f4", "lon", [0, 90, 180, 270])
        add(file, "lon_u", "f4", "lon_u", [-135, -45, 45, 135], units="degrees_east")
        add(file, "cyclic", "f8", "cyclic", [-180, -90, 0, 90, 180], standard_name="longitude")
        add(file, "depth", "f8", "depth", [5, 20], units="km", bounds="depth_bounds")
        add(file, "depth_bounds", "f8", "depth ends", [[0, 10], [10, 50]])
        t, z, y, x = np.indices((3, 2, 3, 4))
        code = 1000 * t + 100 * z + 10 * y + x
        add(file, "wind", "i2", "time level row lon", code, units="cm s**-1")
        add(file, "turned", "f8", "lon level row", code[0].transpose(2, 0, 1), units="Pa/s")
        add(file, "staggered", "f4", "lon_u", [225, 315, 45, 135])
        add(file, "repeated", "f4", "cyclic", [180, 270, 0, 90, 180])
        add(file, "packed", "i2", "depth", [250, -30000], scale_factor=0.001, fill=-30000)
        add(file, "single", "i2", "depth", [250, -32767], scale_factor=np.float32(0.001))
        add(file, "ranged", "i2", "lon", [-1, 0, 9, 10], add_offset=100.0, valid_range=np.array([0, 9], "i2"))
        add(file, "real_range", "i2", "lon", [-1, 0, 9, 10], add_offset=100.0, valid_range=[100.0, 109.0])
        add(
            file,
            "unsigned",
            "i1",
            "lon",
            [1, -56, -1, 7],
            _Unsigned="true",
            missing_value=np.array([-1, 7], "i1"),
        )
        add(file, "upwelling", "f4", "depth", [1, 2], units="mm/s", standard_name="upward_sea_water_velocity")
        if version == "NETCDF4":
            add(file.createGroup("ocean"), "salt", "u8", "depth", [34, 35])


def arrays() -> None:
    field = np.array([[0, 1, 2], [10, 11, 12]])
    np.save(HERE / "c_order.npy", field.astype("<f8"))
    np.save(HERE / "fortran_order.npy", np.asfortranarray(field.astype("<i2")))
    np.save(HERE / "big_endian.npy", field.astype(">f4"))
    np.save(HERE / "half.npy", np.array([-1.5, 65504, 2**-24, np.inf], "f2"))


if __name__ == "__main__":
    conventions("classic.nc", "NETCDF3_CLASSIC")
    conventions("netcdf4.nc", "NETCDF4")
    arrays()
