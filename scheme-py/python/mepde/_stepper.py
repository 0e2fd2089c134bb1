"""Steps at constant velocity, in the caller's own loop."""

from collections.abc import Sequence
from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native
from ._arrays import Field, changeable, write_back
from ._options import Bounds, Shape, count, items, settings
from ._scheme import Scheme, choice


class Stepper:
    """Advances a periodic field of this `shape` and `dtype` in place, at a constant Courant (CFL) number.

    `courant` may have either sign; a two-dimensional formula takes `(cx, cy)`. `diffusion` is the
    diffusion number, for a scheme that is declared with `diffusion`. A scheme with more than two time
    levels keeps the earlier ones here, so give its stepper the same field each time.

    `dispersion` and `hyperdiffusion` are the numbers `e` and `f`, for a scheme whose `equation` has those
    terms. If it has no flow, `courant` is its first number, or else 0. The wave equation starts from rest,
    or with `initial_change`, which is `u_t dt` in each cell.
    """

    def __init__(
        self,
        scheme: str | Scheme,
        shape: Shape,
        courant: SupportsFloat | Sequence[SupportsFloat] = 0.0,
        *,
        diffusion: float = 0.0,
        dispersion: float = 0.0,
        hyperdiffusion: float = 0.0,
        initial_change: ArrayLike | None = None,
        limiter: str | None = None,
        bounds: Bounds | None = None,
        dtype: DTypeLike | str = np.float64,
        threads: int | None = None,
        allow_unstable: bool = False,
    ) -> None:
        grid = settings(shape, dtype, limiter, bounds, threads)
        numbers = [float(c) for c in items(courant)]
        if len(numbers) != len(grid.cells) or len(numbers) not in (1, 2):
            raise ValueError(
                f"shape has {len(grid.cells)} axes and courant {len(numbers)}; give one of each in 1-D, "
                "or two for a two-dimensional formula. Transport takes other grids"
            )
        self._shape = grid.cells[::-1]
        self._dtype = np.dtype(np.float32 if grid.is_single else np.float64)
        higher = [diffusion, dispersion, hyperdiffusion]
        self._native = _native.Stepper(choice(scheme), grid, [*numbers, 0.0][:2], higher, allow_unstable)
        if initial_change is not None:
            change = np.broadcast_to(np.asarray(initial_change, dtype=float), self._shape)
            self._native.set_initial_change(change.ravel().tolist())

    @property
    def steps(self) -> int:
        """The steps taken so far, those of an interrupted call included."""
        return self._native.steps()

    def advance(self, field: Field, steps: int = 1) -> None:
        """Takes `steps` steps in place. One call for many steps is much faster than many calls.

        A field that is refused is left as it was. Ctrl-C leaves it at the end of a step.
        """
        array, steps = changeable("the field", field, self._dtype, self._shape), count("steps", steps)
        if array is field:
            return self._native.advance(array, steps)
        before = self.steps
        try:
            self._native.advance(array, steps)
        finally:
            if self.steps != before:
                write_back(field, array)
