"""A whole run."""

import dataclasses
import json
import warnings
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Array
from ._fields import Fields, Given, entries, mark_rising
from ._options import Path, is_sequence, is_single, items, span, text
from ._scheme import Scheme
from ._signals import deferred_termination
from ._warning import RunWarning

Record = TypeVar("Record", "Norms", "Totals", "Result")

FIELDS = ("mask", "vx", "vy", "vz", "stream_function")
SCALAR_EQUATIONS = (None, "advection", "burgers")


@dataclass(frozen=True)
class Norms:
    """The error against the exact solution. Takacs's `dissipation` and `dispersion` add up to `rms**2`."""

    l1: float
    rms: float
    max: float
    dissipation: float
    dispersion: float


@dataclass(frozen=True)
class Totals:
    """The final range of one variable, and the integrals of the conserved variable in its place."""

    name: str
    min: float
    max: float
    mass_initial: float
    mass_final: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The final field and the diagnostics of a run. The range, mass and error are the first variable's."""

    field: Array
    """Indexed `[z][y][x]`, after the variable if there are several. Every axis rises. Land is NaN."""
    centres: tuple[NDArray[np.float64], ...]
    """The centres of the cells along each axis, x first. A 1-D grid of over 2**20 cells has none."""
    summary: dict[str, Any]
    """All that `mepde run --json` prints."""
    order: int
    steps: int
    dt: float
    courant: float
    time: float
    min: float
    max: float
    mass_initial: float
    mass_final: float
    inflow: float | None
    outflow: float | None
    error: Norms | None
    land_cells: int
    variables: list[Totals]
    seconds: float
    notes: list[str]
    warnings: list[str]
    _text: str

    def __getitem__(self, name: str) -> Array:
        """The part of `field` that holds the variable of this name."""
        names = [variable.name for variable in self.variables]
        if name not in names:
            raise KeyError(f"there is no variable {name!r}; use one of {', '.join(names)}")
        return self.field[names.index(name)] if len(names) > 1 else self.field

    def __repr__(self) -> str:
        return self._text.rstrip()


def _record(kind: type[Record], values: Mapping[str, Any]) -> Record:
    known: dict[str, Any] = {field.name: values.get(field.name) for field in dataclasses.fields(kind)}
    return kind(**known)


def _values(name: str, value: Any, fields: Fields, equation: object) -> list[str | Given]:
    if name == "initial":
        given = entries(value)
        is_stacked = equation not in SCALAR_EQUATIONS and [prefix for prefix, _ in given] == [""]
        return [fields.take(name, entry, prefix, is_stacked=is_stacked) for prefix, entry in given]
    if name in FIELDS:
        return [fields.take(name, value)]
    if name == "precision":
        return ["f32" if is_single(value) else "f64"]
    if isinstance(value, Scheme):
        return [value.name]
    if isinstance(value, Mapping):
        return [f"{key}={text(name, item)}" for key, item in value.items()]
    if name == "bounds":
        return [span(name, value)]
    if name == "domain":
        is_each_axis = all(is_sequence(item) or ":" in str(item) for item in items(value))
        return [span(name, axis) for axis in (items(value) if is_each_axis else [value])]
    return [text(name, item) for item in items(value)]


def run(
    initial: ArrayLike | Path | Mapping[str, Any] | list[Any] | tuple[Any, ...] | None = None,
    *,
    case: Path | None = None,
    **options: Any,
) -> Result:
    """Advects a field in a flow, or solves a conservation law, as `mepde run` does.

    `initial` is an array of cell averages, an expression in x, y and z, or a file. Several tracers, or a
    system's primitive variables, are a list or a dict of those; a system also takes one array with the
    variable first. Cells that are NaN or masked are land. No array that is given is changed.

    An xarray array is laid out by the names of its dimensions and the directions of its coordinates, which
    also give the grid unless `domain` or a file does. What may make the answer wrong is a `RunWarning`.

    The options are those of `mepde run --help`, with underscores for hyphens, and they override those of
    the case file `case`. An array may stand wherever a file may. `bounds` is a pair, `domain` a pair for
    each axis, and `set` and `select` are dicts. `None` leaves an option out.
    """
    given = {"initial": initial, **options}
    fields = Fields()
    equation = options.get("equation") or _native.equation_of(case)
    typed = [
        (name, _values(name.replace("-", "_"), value, fields, equation))
        for name, value in given.items()
        if value is not None
    ]
    has_files = any(path is not None for path in (case, options.get("output"), options.get("plot")))
    with deferred_termination() if has_files else nullcontext():
        field, centres, summary_json, words, notes, doubts = _native.run(case, typed, fields.doubts())
    for doubt in doubts:
        warnings.warn(doubt, RunWarning, stacklevel=2)
    summary = json.loads(summary_json)
    if fields.gives_rising_result or case is not None or options.get("restart") is not None:
        mark_rising(field, tuple(summary["cells"][::-1]))
    variables = [_record(Totals, totals) for totals in summary["variables"]]
    components = [len(variables)] if len(variables) > 1 else []
    field = field.reshape(components + summary["cells"][::-1])
    if any(np.ma.isMaskedArray(entry) for _, entry in entries(initial)):
        field = np.ma.masked_invalid(field, copy=False)
    error = _record(Norms, summary["error"]) if "error" in summary else None
    parts = {
        "field": field,
        "centres": tuple(centres),
        "variables": variables,
        "error": error,
        "notes": notes,
        "warnings": doubts,
    }
    return _record(Result, {**summary, **parts, "summary": summary, "_text": words})
