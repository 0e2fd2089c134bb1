"""Measuring what a derivation promises."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import SupportsFloat

from ._options import Bounds, Path, bounds_text, count, items
from ._scheme import Scheme, Values, choice, with_values
from ._stencil import Stencil, as_stencil


@dataclass(frozen=True)
class Check:
    """One promise, and the values that were measured."""

    name: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Report:
    """What `verify` found. It is true if every check passed."""

    passed: bool
    observed_order: float
    """The order between the two finest grids."""
    errors: dict[int, float]
    """The error of a sine wave advected once round a grid, by its number of cells."""
    checks: list[Check]
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return f"{self._text}\n{'Verified.' if self.passed else 'NOT verified.'}"


def _number(value: float | None) -> float:
    """JSON has `null` for what is not finite."""
    return math.nan if value is None else value


def verify(
    scheme: str | Scheme | Stencil,
    *,
    order: int | None = None,
    courant: SupportsFloat | Sequence[SupportsFloat] = (),
    limiter: str | None = None,
    bounds: Bounds | None = None,
    plot: Path | None = None,
    set: Values | None = None,
) -> Report:
    """Measures a scheme or stencil, as `mepde verify` does. A check that fails is reported, not raised.

    `order` is the order that must be seen, and `courant` is where: c, (c, d) or (cx, cy). With `limiter`
    or `bounds`, it searches for data on which they break their promise. `plot` draws the errors.
    Under another equation `courant` holds its own numbers, such as d. `set` gives values to any `parameters`.
    """
    claimed, at = None if order is None else count("order", order), [float(c) for c in items(courant)]
    scheme = with_values(scheme, set)
    if stencil := as_stencil(scheme):
        if at or limiter is not None or bounds is not None:
            raise ValueError(
                "a stencil in space takes no step in time; leave out courant, limiter and bounds"
            )
        found = json.loads(stencil.verify(claimed, plot))
    else:
        found = json.loads(choice(scheme).verify(claimed, at, limiter, bounds_text(bounds), plot))
    return Report(
        found["passed"],
        _number(found["observed_order"]),
        {cells: _number(error) for cells, error in found["errors"]},
        [Check(*check) for check in found["checks"]],
        found["text"],
    )
