"""Python's values, as the options that the program reads."""

import numbers
import operator
import os
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

Path: TypeAlias = str | os.PathLike[str]
Bounds: TypeAlias = str | Sequence[float | None]
Shape: TypeAlias = int | Sequence[int]

COUNT_LIMIT = 2**63


class Settings(NamedTuple):
    """What both kinds of stepper are built from."""

    cells: tuple[int, ...]
    is_single: bool
    limiter: str | None
    bounds: str | None
    threads: int | None


def count(name: str, value: int) -> int:
    """A whole number that is not negative."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {value!r}; give an integer") from None
    if not 0 <= whole < COUNT_LIMIT:
        raise ValueError(f"{name} is {whole}; give a number that is 0 or more, and below 2**63")
    return whole


def text(name: str, value: object) -> str:
    """One value as it would be typed. A number keeps every bit."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    raise TypeError(f"{name} cannot take a {type(value).__name__}; give a real number or a string")


def is_sequence(value: object) -> bool:
    return isinstance(value, (list, tuple, range)) or (isinstance(value, np.ndarray) and value.ndim > 0)


def items(value: Any) -> list[Any]:
    """The items of a sequence, or else the value alone."""
    return list(value) if is_sequence(value) else [value]


def span(name: str, value: Any) -> str:
    """`LO:HI`, from that text or from a pair in which `None` is an open end."""
    if isinstance(value, str):
        return value
    if not is_sequence(value) or len(value) != 2:
        raise ValueError(f"{name} is {value!r}; give a pair (low, high)")
    return ":".join("" if end is None else text(name, end) for end in value)


def bounds_text(bounds: Bounds | None) -> str | None:
    return None if bounds is None else span("bounds", bounds)


def is_single(precision: DTypeLike | str) -> bool:
    """Whether this is `"f32"` or `numpy.float32`, and not their double counterparts."""
    if isinstance(precision, str) and precision in ("f32", "f64"):
        return precision == "f32"
    try:
        dtype = np.dtype(precision)
    except TypeError:
        dtype = np.dtype(object)
    if dtype.kind != "f" or dtype.itemsize not in (4, 8):
        raise ValueError(f"unknown precision {precision!r}; use f32 or f64, or NumPy's float32 or float64")
    return dtype.itemsize == 4


def settings(
    shape: Shape, dtype: DTypeLike | str, limiter: str | None, bounds: Bounds | None, threads: int | None
) -> Settings:
    cells = tuple(count("a length in shape", length) for length in reversed(items(shape)))
    most = None if threads is None else count("threads", threads)
    return Settings(cells, is_single(dtype), limiter, bounds_text(bounds), most)
