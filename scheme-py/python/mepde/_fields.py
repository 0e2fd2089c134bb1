"""The arrays that a run is given, with what is known of their axes."""

import os
import re
import weakref
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import readable
from ._dimensions import SPACE, Dimension, Role, dimensions, is_labelled, said
from ._options import text

FLOAT = np.dtype(np.float64)
# The shape of the grid of each result that is known to rise, by the identity of the array that owns its values.
_RISING: dict[int, tuple[int, ...]] = {}


class Axis(NamedTuple):
    name: str
    units: str | None
    positions: list[float] | None
    direction: str | None


class Given(NamedTuple):
    """An array as the compiled run takes it."""

    prefix: str
    """Nothing, or `NAME=`."""
    values: NDArray[np.float64]
    is_rising: bool = False
    units: str | None = None
    direction: str | None = None
    axes: tuple[Axis, ...] = ()
    """x first."""


def mark_rising(values: NDArray[Any], grid: tuple[int, ...]) -> None:
    """Remembers that a result's values lie along rising axes, whichever way those of its files run."""
    _RISING[id(values)] = grid
    weakref.finalize(values, _RISING.pop, id(values), None)


def _is_rising(value: Any) -> bool:
    """Whether it is a result's field, or one variable of it, neither turned nor flipped."""
    if not isinstance(value, np.ndarray) or not value.flags.c_contiguous:
        return False
    owner: Any = value
    while isinstance(owner, np.ndarray) and id(owner) not in _RISING:
        owner = owner.base
    grid = _RISING.get(id(owner))
    return grid is not None and value.shape[-len(grid) :] == grid


def _direction(array: Any) -> str | None:
    """The way in which a velocity is positive, if its attributes tell."""
    words = " ".join(
        [said(array, "standard_name"), said(array, "long_name"), said(array, "positive") + "ward"]
    )
    found = [way for way in ("up", "down", "east", "north") if re.search(f"{way}ward|positive {way}", words)]
    return found[0] if len(found) == 1 else None


def _units(array: Any) -> str | None:
    return None if array is None else str(array.attrs.get("units", "")).strip() or None


def entries(initial: Any) -> list[tuple[str, Any]]:
    """The variables that `initial` gives, each with its `NAME=` if it has a name."""
    if isinstance(initial, Mapping):
        return [(f"{name}=", value) for name, value in initial.items()]
    if isinstance(initial, (list, tuple)) and any(
        isinstance(item, (str, os.PathLike)) or getattr(item, "ndim", 0) > 0 for item in initial
    ):
        return [("", item) for item in initial]
    for dimension in dimensions(initial) if is_labelled(initial) else []:
        # As `Dataset.to_dataarray` makes it.
        if dimension.labels and dimension.is_named("variables?|var|components?|tracers?|species|fields?"):
            parts = (initial.isel({dimension.name: index}) for index in range(len(dimension.labels)))
            return [(f"{name}=", part) for name, part in zip(dimension.labels, parts)]
    return [("", initial)]


class Fields:
    """Lays the fields of one run out as `[z][y][x]`, and notes what it had to guess."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._roles: dict[Hashable, Role] = {}
        self._bare: list[str] = []
        self._turned: list[str] = []
        self._has_directions = False

    @property
    def gives_rising_result(self) -> bool:
        """Bare arrays alone may run either way, and so may the result of them."""
        return self._has_directions or not self._bare

    def doubts(self) -> list[str]:
        if not (self._turned and self._bare):
            return self.warnings
        doubt = (
            f"`{self._turned[0]}` was transposed by the names of its dimensions, but `{self._bare[0]}` has none, "
            "and is taken to be indexed [z][y][x]; give it as an xarray.DataArray too"
        )
        return [*self.warnings, doubt]

    def take(self, name: str, value: Any, prefix: str = "", *, is_stacked: bool = False) -> str | Given:
        """An expression, a file or a number as text, or else an array. A stacked one holds a whole system."""
        if isinstance(value, (str, os.PathLike)):
            words = text(name, value)
            if os.path.exists(words) or os.path.exists(words.rpartition(":")[0]):
                self._note_file(name, words)
            return prefix + words
        if is_labelled(value) and value.ndim > 0:
            return self._arranged(name, value, prefix, is_stacked=is_stacked)
        array = readable(name, value, FLOAT)
        if array.ndim == 0:
            return prefix + text(name, array)
        is_rising = _is_rising(value)
        self._has_directions |= is_rising
        if not is_rising:
            self._bare.append(name)
        return Given(prefix, array, is_rising)

    def _note_file(self, name: str, path: str) -> None:
        if path.lower().endswith(".npy"):
            self._bare.append(name)
        else:
            self._has_directions = True

    def _arranged(self, name: str, array: Any, prefix: str, *, is_stacked: bool) -> str | Given:
        own = dimensions(array)
        components = [one for one in own if one.role not in SPACE][: int(is_stacked and len(own) > 1)]
        rest = [one for one in own if not any(one is component for component in components)]
        for dimension in (one for one in rest if one.role == Role.NOT_SPACE):
            if array.sizes[dimension.name] != 1:
                raise ValueError(
                    f"{name} has the dimension `{dimension.name}`, which is not space; pick one entry, as in "
                    f".isel({dimension.name}=0). A velocity that changes in time can be given as a NetCDF file"
                )
            array = array.isel({dimension.name: 0})
        axes = self._placed(name, [one for one in rest if one.role != Role.NOT_SPACE], array.sizes)
        order = tuple(one.name for one in [*components, *reversed(axes)])
        if not order:
            return self.take(name, array.values, prefix)
        if order != array.dims:
            self._turned.append(name)
        self._has_directions |= any(one.positions for one in axes)
        labels = [
            Axis(one.angle or letter, _units(one.coordinate), one.positions, one.direction)
            for one, letter in zip(axes, "xyz")
        ]
        values = readable(name, array.transpose(*order).values, FLOAT)
        return Given(prefix, values, False, _units(array), _direction(array), tuple(labels))

    def _placed(self, name: str, own: list[Dimension], sizes: Mapping[Hashable, int]) -> list[Dimension]:
        """x first. Those that say nothing keep the role that they had in an earlier array, or take the free axes."""
        slots: dict[Role, Dimension] = {}
        unknown = []
        for dimension in reversed(own):
            role = self._roles.get(dimension.name, dimension.role)
            if role in slots:
                raise ValueError(
                    f"the dimensions `{dimension.name}` and `{slots[role].name}` of {name} both stand for "
                    f"{role.name.lower()}; rename them to x, y and z"
                )
            if role == Role.UNKNOWN:
                unknown.append(dimension)
            else:
                slots[role] = dimension
        free = [role for role in SPACE if role not in slots]
        if len(unknown) > len(free):
            names = ", ".join(str(one.name) for one in own)
            raise ValueError(f"{name} has the dimensions {names}, but only three axes can remain; use .isel")
        for role, dimension in zip(free, unknown):
            if free == [Role.Z] and sizes[dimension.name] > 1 and any(one.role in SPACE for one in own):
                self.warnings.append(
                    f"the dimension `{dimension.name}` of `{name}` says nothing of itself, and is taken for z; "
                    f'pick one entry with .isel({dimension.name}=0), or rename it to "z"'
                )
            slots[role] = dimension
            self._roles[dimension.name] = role
        return [slots[role] for role in sorted(slots)]
