"""What is asked of a peer, and the work that is timed."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Request:
    case: str
    peer: str
    cells: int = 0
    """Along each side."""
    steps: int = 0
    threads: int = 1
    vector_bits: int = 256
    repeats: int = 3


@dataclass(frozen=True)
class TimedRun:
    reset: Callable[[], object]
    run: Callable[[], object]
    """Only this is timed."""
    error: Callable[[], float]
    updates: int = 0
    """Cells times steps, where it is known beforehand."""


def load(module: str) -> Any:
    """Imports a peer only when it is run: each is slow to load, and few have type annotations."""
    return import_module(module)
