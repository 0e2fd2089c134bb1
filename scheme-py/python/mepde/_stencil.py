"""A stencil's exact results, and the stencil as an operator on arrays."""

import json
import math
import numbers
import operator
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._arrays import Array, real_array
from ._options import Shape, settings


class LeadingError(NamedTuple):
    """The right side less the left is about `coefficient` times this derivative of u, and a power of dx."""

    derivative: int
    coefficient: Fraction


@dataclass(frozen=True)
class Row:
    """One row of an operator. Each table goes from an offset to its weight."""

    target: tuple[Fraction, Fraction]
    """The ends of the target's interval, which are equal at a point."""
    weights: dict[Fraction, Fraction]
    slopes: dict[Fraction, Fraction]
    compact: dict[Fraction, Fraction]
    order: int
    error: LeadingError


class Closures(NamedTuple):
    """The rows near each boundary, in the order of their targets. Offset 0 is the sample at that boundary."""

    lower: list[Row]
    upper: list[Row]


@dataclass(frozen=True)
class StencilListing:
    """A named stencil, as `mepde list` shows it."""

    name: str
    order: int
    declaration: str
    source: str


def _row(parts: Any) -> Row:
    target, weights, slopes, compact, order, error = parts
    return Row(target, dict(weights), dict(slopes), dict(compact), order, LeadingError(*error))


def _fraction(value: SupportsFloat) -> Fraction:
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not math.isfinite(value):
        raise ValueError(f"x holds {value}; give finite numbers")
    return Fraction(float(value))


@lru_cache(maxsize=64)
def _find(text: str) -> _native.Stencil | None:
    return _native.find_stencil(text)


def as_stencil(given: object) -> _native.Stencil | None:
    """What a name, a declaration or a derived stencil stands for, unless it is not meant as a stencil."""
    if isinstance(given, Stencil):
        return given._native
    return _find(given) if isinstance(given, str) else None


def _required(given: object) -> _native.Stencil:
    if not isinstance(given, (str, Stencil)):
        raise TypeError(
            f"stencil is a {type(given).__name__}; give a name, a declaration or a derived stencil"
        )
    found = as_stencil(given)
    if found is None:
        raise ValueError(
            f"{given!r} is not a stencil; give a name from mepde.stencils(), "
            "or a declaration such as 'points = -2..=2, derivative = 1'"
        )
    return found


class Stencil:
    """A stencil in space, derived exactly from a name in `stencils()` or a declaration.

    >>> Stencil("points = -1..=1, derivative = 2, closures").apply([0, 1, 8, 27, 64])
    array([ 0.,  6., 12., 18., 24.])
    """

    def __init__(self, stencil: "str | Stencil") -> None:
        self._native: _native.Stencil = _required(stencil)
        self._name: str = stencil.name if isinstance(stencil, Stencil) else stencil.strip()

    @property
    def name(self) -> str:
        """The name or declaration that was given."""
        return self._name

    @property
    def declaration(self) -> str:
        """The declaration that it was derived from."""
        return self._native.declaration()

    @property
    def derivative(self) -> int:
        """Which derivative it gives."""
        return self._native.derivative()

    @property
    def order(self) -> int:
        """The order of accuracy. That of an `uneven` stencil holds on any grid."""
        return _row(self._native.interior()).order

    @property
    def error(self) -> LeadingError:
        """The leading error, on a uniform grid."""
        return _row(self._native.interior()).error

    def weights(self, x: Iterable[SupportsFloat] | None = None) -> dict[Fraction, Fraction]:
        """The weight of each sample by its offset, zeros too. Lengths are in cells.

        Given the positions of the points or the widths of the cells, they are those of that grid, in its units.
        """
        parts = self._native.interior() if x is None else self._native.on_grid([*map(_fraction, x)])
        return _row(parts).weights

    def slopes(self) -> dict[Fraction, Fraction]:
        """The weight of `dx u_x` at each offset where it is read."""
        return _row(self._native.interior()).slopes

    def compact(self) -> dict[Fraction, Fraction]:
        """The left side, by offset from the target. It is empty unless the stencil is compact."""
        return _row(self._native.interior()).compact

    def closures(self) -> Closures | None:
        """The one-sided rows, if the declaration has `closures`."""
        sides = self._native.closures()
        return sides and Closures(*([*map(_row, rows)] for rows in sides))

    def modified_wavenumber(self, kdx: ArrayLike) -> NDArray[np.complex128]:
        """At each `k dx`, as `mepde derive` gives it. For a filter it is the response."""
        at = real_array("kdx", kdx, np.dtype(np.float64))
        pairs = self._native.modified_wavenumber(at.ravel().tolist())
        return np.array([complex(*pair) for pair in pairs], dtype=np.complex128).reshape(at.shape)

    def points_per_wavelength(self, error: float = 0.01) -> float:
        """The points that a wave needs for this relative error. It is infinite beyond half a billion."""
        if not error > 0:
            raise ValueError(f"error is {error}; give a number above 0")
        return self._native.points_per_wavelength(error) or math.inf

    def apply(
        self,
        u: ArrayLike,
        dx: float | None = None,
        *,
        axis: int = -1,
        periodic: bool = False,
        x: ArrayLike | None = None,
        slopes: ArrayLike | None = None,
        threads: int | None = None,
    ) -> Array:
        """The stencil along one axis of `u`, in `float32` if that is what `u` holds.

        The arguments are those of `Operator`, which is faster for many arrays of one shape, or with `x`.
        """
        is_single = getattr(u, "dtype", None) in (np.dtype("<f4"), np.dtype(">f4"))
        values = real_array("u", u, np.dtype(np.float32 if is_single else np.float64))
        axis = _axis(axis, values.ndim)
        # Turned round, an array in Fortran's order needs no copy.
        is_turned = values.flags.f_contiguous and not values.flags.c_contiguous and slopes is None
        if is_turned:
            values, axis = values.T, values.ndim - 1 - axis
        if x is None:
            key = (self._name, values.shape, _spacing(dx), axis, bool(periodic), values.dtype, threads)
            planned = _planned(threading.get_ident(), *key)
        else:
            planned = Operator(
                self, values.shape, dx, axis=axis, periodic=periodic, x=x, dtype=values.dtype, threads=threads
            )
        result = planned(values, slopes=slopes)
        return result.T if is_turned else result

    def __str__(self) -> str:
        return self._native.describe().rstrip()

    def __repr__(self) -> str:
        return f"mepde.Stencil({self._name!r})"

    def __reduce__(self) -> tuple[type["Stencil"], tuple[str]]:
        return Stencil, (self._name,)

    def _repr_html_(self) -> str:
        return self._native.emit("mathml", None, False)


def stencils() -> list[StencilListing]:
    """The named stencils. More keys may follow a name, as in `"lele6, closures"`."""
    return [StencilListing(**listing) for listing in json.loads(_native.stencil_catalogue())]


def _axis(axis: int, axes: int) -> int:
    if not isinstance(axis, numbers.Integral):
        raise TypeError(f"axis is {axis!r}; give an integer")
    if not -axes <= operator.index(axis) < axes:
        raise ValueError(f"there is no axis {axis} in an array of {axes} dimensions")
    return operator.index(axis) % axes


@lru_cache(maxsize=8, typed=True)
def _planned(
    _thread: int,
    name: str,
    shape: Shape,
    dx: float,
    axis: int,
    periodic: bool,
    dtype: DTypeLike,
    threads: int | None,
) -> "Operator":
    """An operator serves one thread at a time, so each has its own."""
    return Operator(name, shape, dx, axis=axis, periodic=periodic, dtype=dtype, threads=threads)


def _spacing(dx: float | None) -> float:
    if dx is not None and not isinstance(dx, float) and np.ndim(dx) != 0:
        raise ValueError("dx is one spacing; give the positions or widths of an `uneven` stencil as x")
    return 1.0 if dx is None else float(dx)


def _grid(dx: float | None, x: ArrayLike | None) -> float | NDArray[np.float64]:
    if x is None:
        return _spacing(dx)
    if dx is not None:
        raise ValueError("dx is for a uniform grid, and x for an `uneven` one; give one of them")
    sizes = real_array("x", x, np.dtype(np.float64))
    if sizes.ndim != 1:
        raise ValueError(f"x has {sizes.ndim} dimensions; give the positions or widths along the axis alone")
    return sizes


class Operator:
    """A stencil along one `axis` of arrays of this `shape` and `dtype`. Call it with an array.

    `dx` is the spacing, 1 by default. An `uneven` stencil takes `x` in its place: the widths of its cells, or
    the positions of its points. The axis is bounded, and needs the stencil's `closures`, unless it is
    `periodic`; then the positions end with the first again, a period on. The banded system of a compact
    stencil is factored once, here. A NaN, or a masked value, spreads as NaN to the targets that depend on it.
    """

    def __init__(
        self,
        stencil: str | Stencil,
        shape: Shape,
        dx: float | None = None,
        *,
        axis: int = -1,
        periodic: bool = False,
        x: ArrayLike | None = None,
        dtype: DTypeLike | str = np.float64,
        threads: int | None = None,
    ) -> None:
        grid = settings(shape, dtype, None, None, threads)
        self._shape = grid.cells[::-1]
        self._dtype = np.dtype(np.float32 if grid.is_single else np.float64)
        along = len(self._shape) - 1 - _axis(axis, len(self._shape))
        self._native = _native.Operator(_required(stencil), grid, along, _grid(dx, x), bool(periodic))
        output_shape, slopes_shape, self._first_target = self._native.extents()
        self._output_shape = tuple(reversed(output_shape))
        self._slopes_shape = tuple(reversed(slopes_shape or ()))
        self._no_slopes = np.empty(0, self._dtype)

    @property
    def output_shape(self) -> tuple[int, ...]:
        """On a bounded axis, the faces of cells are one more than the cells, and midpoints one fewer."""
        return self._output_shape

    @property
    def first_target(self) -> float:
        """How many cells the first target lies past the first sample. The others follow a cell apart."""
        return self._first_target

    def __call__(self, u: ArrayLike, out: Array | None = None, *, slopes: ArrayLike | None = None) -> Array:
        """The targets of the samples `u`, and of any first derivatives `slopes`, in `out` or a new array.

        Nothing is copied or allocated if the arrays are contiguous, apart, and of the operator's `dtype`.
        """
        if slopes is not None and not self._slopes_shape:
            raise ValueError("the stencil reads no slopes; leave them out")
        values = self._flat("u", u, self._shape)
        given = self._no_slopes if slopes is None else self._flat("slopes", slopes, self._slopes_shape)
        if out is not None and not (
            isinstance(out, np.ndarray)
            and (out.shape, out.dtype) == (self._output_shape, self._dtype)
            and out.flags.writeable
        ):
            raise ValueError(f"out must be a writeable array of {self._dtype}, of shape {self._output_shape}")
        if out is not None and _can_fill(out, values, given):
            self._native.apply(values, given, out.reshape(-1))
            return out
        result = np.empty(self._output_shape, self._dtype)
        self._native.apply(values, given, result.reshape(-1))
        if out is None:
            return result
        out[...] = result
        return out

    def _flat(self, name: str, values: ArrayLike, shape: tuple[int, ...]) -> Array:
        array = real_array(name, values, self._dtype)
        if array.shape != shape:
            raise ValueError(f"the shape of {name} is {array.shape}, but the operator needs {shape}")
        return np.ravel(array)


def _can_fill(out: Array, u: Array, slopes: Array) -> bool:
    is_apart = not (np.may_share_memory(out, u) or np.may_share_memory(out, slopes))
    return type(out) is np.ndarray and out.flags.c_contiguous and out.flags.aligned and is_apart
