"""What the dimensions of an xarray array stand for. xarray itself is never imported."""

import enum
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np


class Role(enum.IntEnum):
    X = 0
    Y = 1
    Z = 2
    NOT_SPACE = 3
    UNKNOWN = 4


SPACE = (Role.X, Role.Y, Role.Z)
LONGITUDES = "lon|lons|long|lng|longitude|longitudes|nlon|rlon"
LATITUDES = "lat|lats|latitude|latitudes|nlat|rlat"
# The first of these that matches a word of a name gives its role.
WORDS = {
    Role.NOT_SPACE: "t|nt|n?times?|dates?|datetime|steps?|lead|leadtime|forecast|hours?|days?|dayofyear|months?"
    "|seasons?|years?|yr|members?|ens|ensemble|number|reali[sz]ation|expver|version|scenario|quantile",
    Role.X: f"{LONGITUDES}|x[a-z]?|nx|east|easting|distance|chainage",
    Role.Y: f"{LATITUDES}|y[a-z]?|ny|eta|north|northing",
    Role.Z: "z[a-z]?|nz|depth[a-z]?|height|alt|altitude|elevation|[ipn]?lev|levels?|layers?|sigma|pres|pressure"
    "|isobaric[a-z]*|bottom",
}
STANDARD_NAMES = {
    Role.X: "(grid_)?longitude|projection_x_coordinate",
    Role.Y: "(grid_)?latitude|projection_y_coordinate",
    Role.Z: "depth|height|altitude|air_pressure|model_level_number|(ocean|atmosphere)_.*_coordinate",
    Role.NOT_SPACE: "time|forecast_.*|realization",
}
UNITS = {
    Role.X: "degrees?_?e(ast)?",
    Role.Y: "degrees?_?n(orth)?",
    Role.Z: "h?pa|mbar|millibars?|dbar",
    Role.NOT_SPACE: ".* since .*|s|seconds?|minutes?|h|hours?|days?",
}
LETTERS = {Role.X: "x", Role.Y: "y", Role.Z: "z", Role.NOT_SPACE: "t|e"}


class Dimension(NamedTuple):
    name: Hashable
    role: Role
    coordinate: Any
    """An xarray array along this dimension alone, or `None`."""

    def said(self, attribute: str) -> str:
        return "" if self.coordinate is None else said(self.coordinate, attribute)

    def is_named(self, pattern: str) -> bool:
        names = [self.name] if self.coordinate is None else [self.name, self.coordinate.name]
        return any(re.fullmatch(pattern, word) for name in names for word in _words(name))

    @property
    def labels(self) -> list[str] | None:
        """Its entries, if they are names."""
        entries = [] if self.coordinate is None else self.coordinate.values.tolist()
        return entries if entries and all(isinstance(entry, str) for entry in entries) else None

    @property
    def positions(self) -> list[float] | None:
        is_numeric = self.coordinate is not None and self.coordinate.dtype.kind in "iuf"
        return np.asarray(self.coordinate.values, float).tolist() if is_numeric else None

    @property
    def angle(self) -> str | None:
        """`longitude` or `latitude`, if it is one."""
        if self.role not in (Role.X, Role.Y):
            return None
        name, words = ("longitude", LONGITUDES) if self.role == Role.X else ("latitude", LATITUDES)
        units = self.said("units")
        is_named = self.is_named(words) or self.said("standard_name").endswith(name)
        is_angle = is_named and (not units or units.startswith(("deg", "°", "rad")))
        return name if is_angle or re.fullmatch(UNITS[self.role], units) else None

    @property
    def direction(self) -> str | None:
        """`up` or `down`, if it is vertical and tells which way it grows."""
        if self.role != Role.Z:
            return None
        if self.said("positive") in ("up", "down"):
            return self.said("positive")
        is_depth = self.is_named("depth[a-z]?") or self.said("standard_name") == "depth"
        return "down" if is_depth and max(self.positions or [1]) > 0 else None


def is_labelled(value: object) -> bool:
    """Whether it is an `xarray.DataArray` or an `xarray.Variable`."""
    return isinstance(getattr(value, "dims", None), tuple) and hasattr(value, "attrs")


def said(array: Any, attribute: str) -> str:
    return str(array.attrs.get(attribute, "")).strip().lower()


def _words(name: Hashable) -> list[str]:
    return re.findall("[a-z]+", str(name).lower())


def _role(dimension: Dimension) -> Role:
    """By the CF conventions, and else by its name."""
    coordinate = dimension.coordinate
    if coordinate is not None and coordinate.dtype.kind not in "iuf":
        return Role.NOT_SPACE
    for attribute, patterns in ("standard_name", STANDARD_NAMES), ("axis", LETTERS), ("units", UNITS):
        for role, pattern in patterns.items():
            if re.fullmatch(pattern, dimension.said(attribute)):
                return role
    if dimension.said("positive"):
        return Role.Z
    # The first word tells most: in `x_t` and `lat_t`, the t is a staggering.
    names = [dimension.name] if coordinate is None else [dimension.name, coordinate.name]
    for word in (word for name in names for word in _words(name)):
        for role, pattern in WORDS.items():
            if re.fullmatch(pattern, word):
                return role
    return Role.UNKNOWN


def dimensions(array: Any) -> list[Dimension]:
    """In the array's order."""
    coordinates = getattr(array, "coords", {})
    found = []
    for name in array.dims:
        along = [coordinates[own] for own in coordinates if coordinates[own].dims == (name,)]
        candidates = [Dimension(name, Role.UNKNOWN, own) for own in along]
        own = [one for one in candidates if one.coordinate.name == name]
        others = [one for one in candidates if _role(one) in SPACE]
        dimension = (own or others or [Dimension(name, Role.UNKNOWN, None)])[0]
        found.append(dimension._replace(role=_role(dimension)))
    return found
