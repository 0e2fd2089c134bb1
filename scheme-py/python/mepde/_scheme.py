"""A scheme's exact results and its source files."""

import json
import numbers
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias, overload

from numpy.typing import DTypeLike

from . import _native
from ._options import Bounds, Path, bounds_text, count, is_single

if TYPE_CHECKING:
    from sympy import Expr

# An integer; or, for a two-dimensional formula, a pair of them with x first.
Index: TypeAlias = Any

TERMS = 4


@dataclass(frozen=True)
class Interval:
    """Courant numbers from `min` to `max`. An open end is not among them."""

    min: float
    max: float
    min_open: bool
    max_open: bool


@dataclass(frozen=True)
class Listing:
    """A named scheme or method, as `mepde list` shows it."""

    name: str
    order: int | None
    """At constant speed. A method that is exact there has none."""
    stable: str
    source: str
    caveat: str | None = None


@lru_cache(maxsize=64)
def _find(text: str) -> _native.Choice:
    return _native.Choice(text)


def choice(scheme: "str | Scheme") -> _native.Choice:
    """What a name, a declaration or a derived scheme stands for."""
    if isinstance(scheme, Scheme):
        return scheme._choice
    if not isinstance(scheme, str):
        raise TypeError(
            f"scheme is a {type(scheme).__name__}; give a name, a declaration or a derived scheme"
        )
    return _find(scheme)


def _point(*values: SupportsFloat | None) -> list[Fraction | float]:
    if values[0] is None and values[1] is not None:
        raise ValueError("c is missing; give both numbers, or neither")
    return [
        Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, numbers.Rational)
        else float(value)
        for value in values
        if value is not None
    ]


def _exact(value: str | Fraction) -> Any:
    if isinstance(value, Fraction):
        return value
    try:
        import sympy
    except ImportError:
        raise ImportError("formulas need SymPy; install it, or give c to get fractions") from None
    return sympy.sympify(value)


def _index(along_axes: list[int]) -> Index:
    return along_axes[0] if len(along_axes) == 1 else tuple(along_axes)


class Scheme:
    """A linear scheme, derived exactly. `derive` makes one.

    Given `c`, its methods return `Fraction`s, and without it SymPy expressions. `d` is the diffusion
    number; for a two-dimensional formula, `c` and `d` are `cx` and `cy`. A float stands for the simplest
    fraction within rounding of it, so 0.1 is 1/10. Nothing here is mirrored for `c < 0`.
    """

    def __init__(self, scheme: "str | Scheme") -> None:
        self._choice = choice(scheme)
        self._declaration = self._choice.declaration()
        self._name: str = scheme.name if isinstance(scheme, Scheme) else scheme.strip()

    @property
    def name(self) -> str:
        """The name or declaration that was given."""
        return self._name

    @property
    def declaration(self) -> str:
        """The declaration that it was derived from."""
        return self._declaration

    @property
    def order(self) -> int:
        """The order of accuracy."""
        return self._choice.order()

    @property
    def variables(self) -> tuple[str, ...]:
        """The names in its formulas: `c`; `c` and `d`; or `cx` and `cy`."""
        return tuple(self._choice.variables())

    @property
    def stable(self) -> list[Interval]:
        """The von Neumann stability range in `c`, as `mepde derive` gives them."""
        return [Interval(*interval) for interval in self._choice.stable()[0]]

    @property
    def sampled(self) -> bool:
        """Whether `stable` was tested at many points, and not proved."""
        return self._choice.stable()[1]

    def _by_level(self, part: str, at: list[Fraction | float]) -> dict[str, dict[Index, Any]]:
        levels: dict[str, dict[Index, Any]] = {}
        for (level, offsets), value in self._choice.part(part, at, 0):
            levels.setdefault(level, {})[_index(offsets)] = _exact(value)
        return levels

    @overload
    def weights(self) -> "dict[str, dict[Index, Expr]]": ...
    @overload
    def weights(
        self, c: SupportsFloat, d: SupportsFloat | None = None
    ) -> dict[str, dict[Index, Fraction]]: ...
    def weights(self, c: SupportsFloat | None = None, d: SupportsFloat | None = None) -> Any:
        """By time level and offset, with sum new u^(n+1) = sum old u^n + sum older u^(n-1)."""
        return self._by_level("weights", _point(c, d))

    @overload
    def flux(self) -> "dict[str, dict[int, Expr]]": ...
    @overload
    def flux(self, c: SupportsFloat, d: SupportsFloat | None = None) -> dict[str, dict[int, Fraction]]: ...
    def flux(self, c: SupportsFloat | None = None, d: SupportsFloat | None = None) -> Any:
        """The weights of the flux through face j+1/2, times dt/dx, by time level and offset from j."""
        return self._by_level("flux", _point(c, d))

    @overload
    def carry(self) -> "dict[str, Expr]": ...
    @overload
    def carry(self, c: SupportsFloat, d: SupportsFloat | None = None) -> dict[str, Fraction]: ...
    def carry(self, c: SupportsFloat | None = None, d: SupportsFloat | None = None) -> Any:
        """The share of each known level that a cell keeps, before the fluxes are added."""
        return {level: shares[0] for level, shares in self._by_level("carry", _point(c, d)).items()}

    @overload
    def eta(self, *, terms: int = TERMS) -> "dict[Index, Expr]": ...
    @overload
    def eta(
        self, c: SupportsFloat, d: SupportsFloat | None = None, *, terms: int = TERMS
    ) -> dict[Index, Fraction]: ...
    def eta(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, *, terms: int = TERMS
    ) -> Any:
        """The coefficients of the modified equivalent PDE by order of derivative, from the leading one on."""
        found = self._choice.part("eta", _point(c, d), count("terms", terms))
        return {_index(orders): _exact(value) for (_, orders), value in found}

    @overload
    def unknowns(self) -> "dict[str, Expr]": ...
    @overload
    def unknowns(self, c: SupportsFloat, d: SupportsFloat | None = None) -> dict[str, Fraction]: ...
    def unknowns(self, c: SupportsFloat | None = None, d: SupportsFloat | None = None) -> Any:
        """The values that were found for the declaration's `unknowns`."""
        return {name: _exact(value) for name, value in self._choice.unknowns(_point(c, d))}

    def __str__(self) -> str:
        return self._choice.describe(TERMS).rstrip()

    def __repr__(self) -> str:
        return f"mepde.derive({self._name!r})"

    def __reduce__(self) -> tuple[type["Scheme"], tuple[str]]:
        return Scheme, (self._name,)

    def _repr_html_(self) -> str:
        return emit(self, "mathml")


def derive(scheme: str | Scheme) -> Scheme:
    """Derives a scheme from a name in `schemes()`, or a declaration such as `"old = -2..=1"`."""
    return Scheme(scheme)


def schemes() -> list[Listing]:
    """The named schemes and methods."""
    return [Listing(**listing) for listing in json.loads(_native.catalogue())]


def emit(
    scheme: str | Scheme,
    lang: str,
    *,
    name: str | None = None,
    precision: DTypeLike | str = "f64",
    limiter: str | None = None,
    bounds: Bounds | None = None,
    output: Path | None = None,
) -> str:
    """The scheme in c, fortran, python, rust, latex or mathml, which is also written to any `output`.

    The names of the routines start with `name`. The default is the scheme's name, or `scheme`.
    """
    found, given = choice(scheme), scheme.name if isinstance(scheme, Scheme) else scheme
    if name is None:
        name = "scheme" if "=" in given else given.strip().lower().replace("-", "_")
    source = found.emit(lang, name, is_single(precision), limiter, bounds_text(bounds))
    if output is not None:
        _native.save_text(output, source)
    return source
