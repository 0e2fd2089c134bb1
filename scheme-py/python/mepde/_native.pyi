from collections.abc import Sequence
from fractions import Fraction
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._fields import Given
from ._options import Path, Settings
from ._transport import Step

__all__ = [
    "VERSION",
    "Choice",
    "Stepper",
    "Transport",
    "catalogue",
    "equation_of",
    "main",
    "run",
    "save_text",
]

VERSION: str

def catalogue() -> str: ...
def equation_of(file: Path | None) -> str | None: ...
def main(arguments: Sequence[str]) -> int: ...
def run(
    file: Path | None, options: Sequence[tuple[str, Sequence[str | Given]]], warnings: Sequence[str]
) -> tuple[NDArray[Any], list[NDArray[np.float64]], str, str, list[str], list[str]]: ...
def save_text(path: Path, text: str) -> None: ...

@final
class Choice:
    def __new__(cls, text: str, settings: Sequence[tuple[str, Fraction | float]] = ...) -> Choice: ...
    def order(self) -> int: ...
    def declaration(self) -> str: ...
    def equation(self) -> str: ...
    def variables(self) -> list[str]: ...
    def stable(self) -> tuple[list[tuple[float, float, bool, bool]], bool]: ...
    def part(
        self, part: str, at: Sequence[Fraction | float], terms: int
    ) -> list[tuple[tuple[str, list[int]], str | Fraction]]: ...
    def unknowns(self, at: Sequence[Fraction | float]) -> list[tuple[str, str | Fraction]]: ...
    def describe(self, terms: int) -> str: ...
    def verify(
        self,
        order: int | None,
        courant: Sequence[float],
        limiter: str | None,
        bounds: str | None,
        plot: Path | None,
    ) -> str: ...
    def emit(
        self, language: str, name: str, is_single: bool, limiter: str | None, bounds: str | None
    ) -> str: ...

@final
class Stepper:
    def __new__(
        cls,
        choice: Choice,
        settings: Settings,
        courant: Sequence[float],
        higher_numbers: Sequence[float],
        allow_unstable: bool,
    ) -> Stepper: ...
    def advance(self, field: NDArray[Any], steps: int) -> None: ...
    def set_initial_change(self, change: Sequence[float]) -> None: ...
    def steps(self) -> int: ...

@final
class Transport:
    def __new__(
        cls,
        choice: Choice,
        settings: Settings,
        boundaries: Sequence[str],
        form: str,
        wet: NDArray[np.bool_] | None,
    ) -> Transport: ...
    def step(self, step: Step) -> tuple[float, float]: ...
    def budget(self, tracer: int) -> tuple[float, float]: ...
    def steps(self) -> int: ...
    def resume_at(self, steps: int) -> None: ...
