"""Steps with a host model's face fluxes and volumes, in the caller's own loop."""

import operator
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native
from ._arrays import Array, Field, changeable, readable, write_back
from ._dimensions import SPACE, dimensions, is_labelled
from ._options import Bounds, Shape, count, is_sequence, items, settings
from ._scheme import Scheme, choice
from ._warning import RunWarning


class Survey(NamedTuple):
    """What the flow of a step was like."""

    courant: float
    """The largest flux over volume along any axis."""
    divergence: float
    """The largest share by which the flow changes a cell's volume."""


class Budget(NamedTuple):
    """The amounts of one tracer, volume times value, that have crossed the open boundaries."""

    inflow: float
    outflow: float


class Step(NamedTuple):
    """The arguments of a compiled step."""

    tracers: list[Array]
    fluxes: list[Array]
    conductances: list[Array]
    volumes: Array
    is_moving: bool
    inflow: list[float]
    steps: int


def _by_index(name: str, values: ArrayLike, dtype: np.dtype[Any]) -> Array:
    """Tracers have no labels, so the other arrays go by their indices too. Labels that disagree are warned of."""
    if type(values) is not np.ndarray and is_labelled(values):
        own = dimensions(values)
        roles = [dimension.role for dimension in own if dimension.role in SPACE]
        falls = any(one.positions and one.positions[0] > one.positions[-1] for one in own)
        if falls or roles != sorted(roles, reverse=True):
            message = (
                f"`{name}` is taken by its indices as [z][y][x], with fluxes positive towards higher ones, but its "
                "labels are in another order; transpose and sort it and the tracers, or give its `.values`"
            )
            warnings.warn(message, RunWarning, stacklevel=3)
    return readable(name, values, dtype)


class Transport:
    """Advects tracers of this `shape` and `dtype` in place, in any flow, in one to three dimensions.

    `boundary` is periodic, open or wall: one for all axes, or one for each, x first. `form` is density or
    mixing-ratio. Cells where `mask` is zero or missing are land: they may hold anything, and keep it.
    """

    def __init__(
        self,
        scheme: str | Scheme,
        shape: Shape,
        *,
        boundary: str | Sequence[str] = "periodic",
        form: str = "density",
        mask: ArrayLike | None = None,
        limiter: str | None = None,
        bounds: Bounds | None = None,
        dtype: DTypeLike | str = np.float64,
        threads: int | None = None,
    ) -> None:
        grid = settings(shape, dtype, limiter, bounds, threads)
        self._shape = grid.cells[::-1]
        self._dtype = np.dtype(np.float32 if grid.is_single else np.float64)
        boundaries = [boundary] * len(grid.cells) if isinstance(boundary, str) else list(boundary)
        wet = None
        if mask is not None:
            values = _by_index("mask", mask, np.dtype(np.float64))
            if values.shape != self._shape:
                raise ValueError(
                    f"the shape of mask is {values.shape}, but the grid needs {self._shape}, x last"
                )
            wet = np.abs(values.ravel()) > 0
        self._native = _native.Transport(choice(scheme), grid, boundaries, form, wet)

    @property
    def steps(self) -> int:
        """The steps taken so far. Their number decides the order of the sweeps, so set it after a restart."""
        return self._native.steps()

    @steps.setter
    def steps(self, steps: int) -> None:
        self._native.resume_at(count("steps", steps))

    def step(
        self,
        tracers: Field | Sequence[Field],
        fluxes: Sequence[ArrayLike],
        volumes: ArrayLike = 1.0,
        *,
        conductances: Sequence[ArrayLike] = (),
        inflow: float | Sequence[float] = 0.0,
        steps: int = 1,
    ) -> Survey:
        """Takes `steps` steps, in cells whose volumes do not change. A refused step changes nothing.

        `tracers` is one field, or several. `fluxes` has the signed volumes that cross the faces in a step:
        for each axis, x first, an array that is one longer along that axis, or a number. `conductances`,
        laid out likewise, add diffusion: D dt area / distance. `inflow` is the value that enters at open
        boundaries, for all tracers or for each.
        """
        sizes = _by_index("volumes", volumes, self._dtype)
        return self._advect(tracers, fluxes, conductances, inflow, count("steps", steps), sizes, None)

    def step_with_mass(
        self,
        tracers: Field | Sequence[Field],
        fluxes: Sequence[ArrayLike],
        mass: Field,
        *,
        conductances: Sequence[ArrayLike] = (),
        inflow: float | Sequence[float] = 0.0,
    ) -> Survey:
        """One step with mass fluxes. `mass`, the air or water in each cell, is advanced in place too.

        The tracers are amounts per unit of that mass, whatever the `form`.
        """
        sizes = changeable("mass", mass, self._dtype, self._shape)
        return self._advect(tracers, fluxes, conductances, inflow, 1, sizes, mass)

    def budget(self, tracer: int = 0) -> Budget:
        """What has crossed the open boundaries in all steps so far, of the tracer in this place."""
        return Budget(*self._native.budget(count("tracer", tracer)))

    def _fields(self, tracers: Any) -> list[Field]:
        """One tracer has as many axes as the grid, and several have one more."""
        if isinstance(tracers, np.ndarray) and tracers.ndim <= len(self._shape):
            return [tracers]
        axes, first = 0, tracers
        while isinstance(first, (list, tuple)) and first:
            axes, first = axes + 1, first[0]
        return list(tracers) if axes + np.ndim(first) > len(self._shape) else [tracers]

    def _faces(self, name: str, arrays: Sequence[ArrayLike]) -> list[Array]:
        if not is_sequence(arrays) or len(arrays) != len(self._shape):
            raise ValueError(
                f"{name} needs an entry for each of {len(self._shape)} axes; give a list, x first"
            )
        return [_by_index(name, array, self._dtype) for array in arrays]

    def _advect(
        self,
        tracers: Field | Sequence[Field],
        fluxes: Sequence[ArrayLike],
        conductances: Sequence[ArrayLike],
        inflow: float | Sequence[float],
        steps: int,
        sizes: Array,
        mass: Field | None,
    ) -> Survey:
        fields = self._fields(tracers)
        arrays = [changeable("a tracer", field, self._dtype, self._shape) for field in fields]
        entering = items(inflow) * (1 if is_sequence(inflow) else len(fields))
        if len(entering) != len(fields):
            raise ValueError(
                f"inflow has {len(entering)} values for {len(fields)} tracers; give one for each"
            )
        mixing = (
            []
            if is_sequence(conductances) and len(conductances) == 0
            else self._faces("conductances", conductances)
        )
        step = Step(arrays, self._faces("fluxes", fluxes), mixing, sizes, mass is not None, entering, steps)
        if (mass is None or mass is sizes) and all(map(operator.is_, fields, arrays)):
            return Survey(*self._native.step(step))
        before = self.steps
        try:
            return Survey(*self._native.step(step))
        finally:
            if self.steps != before:
                for field, array in zip(fields, arrays):
                    write_back(field, array)
                if mass is not None:
                    write_back(mass, sizes)
