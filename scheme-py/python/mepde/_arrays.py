"""The caller's arrays and lists, in forms that compiled code can use."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Field: TypeAlias = Array | list[Any]

# Three of space, and one for components.
MOST_AXES = 4


def readable(name: str, values: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """`real_array`, with no more axes than a field has."""
    array = real_array(name, values, dtype)
    if array.ndim > MOST_AXES:
        raise ValueError(f"{name} has {array.ndim} axes; give at most three, and one for components")
    return array


def real_array(name: str, values: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """The values in this precision, copied only if need be. Masked ones are NaN."""
    if type(values) is float and dtype.itemsize == 8:
        return np.array(values)
    if type(values) is np.ndarray and values.dtype == dtype and values.flags.aligned:
        return values
    try:
        array = np.asanyarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"it holds {array.dtype}")
        array = array.astype(dtype, copy=not array.flags.aligned)
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name} must be a rectangular array of real numbers: {error}") from None
    return array.filled(np.nan) if isinstance(array, np.ma.MaskedArray) else array


def changeable(name: str, field: Field, dtype: np.dtype[Any], shape: tuple[int, ...]) -> Array:
    """The field itself where it can be changed as it lies, or else a copy for `write_back`."""
    if isinstance(field, np.ndarray):
        flags = field.flags
        if field.dtype != dtype and field.dtype.newbyteorder() != dtype:
            raise TypeError(
                f"{name} holds {field.dtype}, not {dtype}, so it cannot be changed in place; "
                f"convert it with astype, or give dtype as float32 or float64 to match it"
            )
        if not flags.writeable or not (
            flags.forc or _has_distinct_cells(field.shape, field.strides, field.itemsize)
        ):
            raise ValueError(f"{name} is read-only, or its cells share memory; give a copy of it")
        is_usable = flags.aligned and field.dtype.isnative and not isinstance(field, np.ma.MaskedArray)
        array = field if is_usable else readable(name, field, dtype).copy()
    elif isinstance(field, list):
        array = readable(name, field, dtype)
    else:
        raise TypeError(
            f"{name} is a {type(field).__name__}, which cannot be changed in place; give a NumPy array or a list"
        )
    if array.shape != shape:
        raise ValueError(f"the shape of {name} is {array.shape}, but the grid needs {shape}, x last")
    return array


@lru_cache(maxsize=64)
def _has_distinct_cells(shape: tuple[int, ...], strides: tuple[int, ...], extent: int) -> bool:
    """Whether each axis strides past a cell of `extent` bytes and all finer axes, as in any ordinary slice."""
    for stride, length in sorted(zip(map(abs, strides), shape)):
        if length > 1 and stride < extent:
            return False
        extent += stride * (length - 1)
    return True


def write_back(field: Field, array: Array) -> None:
    """Gives a field the values of the array that `changeable` made of it."""
    if isinstance(field, np.ma.MaskedArray):
        np.copyto(field.data, array, where=~np.ma.getmaskarray(field))
    elif isinstance(field, np.ndarray):
        if field is not array:
            field[...] = array
    else:
        field[:] = array.tolist()
