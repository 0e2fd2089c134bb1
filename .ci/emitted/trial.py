"""A call, and what it must give."""

from dataclasses import dataclass

import numpy as np

from .languages import Array, Call


@dataclass(frozen=True)
class Trial:
    call: Call
    expected: Array
    roundings: float
    """How far it may miss, in roundings of 1."""

    def check(self, language: str, seen: Array) -> None:
        source = self.call.source
        allowed = self.roundings * float(np.finfo(np.float32 if source.single else np.float64).eps)
        miss = np.abs(seen - self.expected).max()
        assert miss <= allowed, (
            f"{language}: {self.call.name}, n = {self.call.n}, of {source}: {miss} > {allowed}"
        )
        assert "--bounds 0" not in source.options or seen.min() >= 0
