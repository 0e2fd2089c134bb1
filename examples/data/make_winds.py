"""Writes winds.nc: made-up westerly jets with a travelling wave, laid out as a reanalysis is."""

from pathlib import Path

import numpy as np
from netCDF4 import Dataset

HOURS = np.array([0.0, 48.0, 96.0])
LATITUDES = np.arange(88.0, -90.0, -4.0)
LONGITUDES = np.arange(-180.0, 180.0, 4.0)
WAVES = 5
WAVE_SPEED = 12.0  # m/s
DRIFT = np.radians(0.25)  # eastwards, in an hour


def main() -> None:
    hours, lat, lon = np.meshgrid(HOURS, np.radians(LATITUDES), np.radians(LONGITUDES), indexing="ij")
    phase = WAVES * (lon - DRIFT * hours)
    # The wave's stream function goes as sin(lat) cos(lat)^3 sin(phase), so it has no divergence.
    sin, cos = np.sin(lat), np.cos(lat)
    jets = 30 * cos * np.sin(2 * lat) ** 2
    winds = {
        "u": jets - WAVE_SPEED * (cos**4 - 3 * (sin * cos) ** 2) * np.sin(phase),
        "v": WAVE_SPEED * WAVES * sin * cos**2 * np.cos(phase),
    }
    with Dataset(Path(__file__).with_name("winds.nc"), "w", format="NETCDF3_CLASSIC") as file:
        file.title = "Made-up winds for the manual of mepde"
        for name, values, units in [
            ("time", HOURS, "hours since 2000-01-01"),
            ("latitude", LATITUDES, "degrees_north"),
            ("longitude", LONGITUDES, "degrees_east"),
        ]:
            file.createDimension(name, len(values))
            coordinate = file.createVariable(name, "f4", (name,))
            coordinate.units = units
            coordinate[:] = values
        for name, speeds in winds.items():
            wind = file.createVariable(name, "i2", ("time", "latitude", "longitude"))
            wind.units = "m s-1"
            wind.scale_factor = 0.002
            wind[:] = speeds


if __name__ == "__main__":
    main()
