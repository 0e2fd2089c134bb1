"""A scheme's exact results and its source files."""

import json
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias, overload

from numpy.typing import DTypeLike

from . import _native
from ._options import Bounds, Path, bounds_text, count, is_single
from ._stencil import Stencil, as_stencil

if TYPE_CHECKING:
    from sympy import Expr

# An integer; or, for a two-dimensional formula, a pair of them with x first.
Index: TypeAlias = Any
# Values for a declaration's `parameters`.
Values: TypeAlias = Mapping[str, SupportsFloat]

TERMS = 4


@dataclass(frozen=True)
class Interval:
    """Courant numbers, or values of an equation's first number, from `min` to `max`. An open end is not among them."""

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
    equation: str | None = None
    """What it solves, unless that is advection."""


@lru_cache(maxsize=64)
def _find(text: str) -> _native.Choice:
    return _native.Choice(text)


def choice(scheme: "str | Scheme | Stencil") -> _native.Choice:
    """What a name, a declaration or a derived scheme stands for."""
    if isinstance(scheme, Scheme):
        return scheme._choice
    if isinstance(scheme, Stencil):
        # It is refused, with the way to make a scheme of it.
        return _find(scheme.name)
    if not isinstance(scheme, str):
        raise TypeError(
            f"scheme is a {type(scheme).__name__}; give a name, a declaration or a derived scheme"
        )
    return _find(scheme)


def with_values(scheme: "str | Scheme | Stencil", values: Values | None) -> "str | Scheme | Stencil":
    """The scheme with values for its parameters, as a declaration that holds them."""
    if not values:
        return scheme
    if as_stencil(scheme):
        raise ValueError("a stencil in space has no parameters; leave out set")
    settings = [(name, _number(value)) for name, value in values.items()]
    return _native.Choice(scheme if isinstance(scheme, str) else scheme.name, settings).declaration()


def _number(value: SupportsFloat) -> Fraction | float:
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return float(value)


def _exact(value: str | Fraction) -> Any:
    if isinstance(value, Fraction):
        return value
    try:
        import sympy
    except ImportError:
        raise ImportError("formulas need SymPy; install it, or give c to get fractions") from None
    # A parameter may have a name that Python or SymPy has too, such as lambda or gamma.
    name = re.compile(r"[^\W\d]\w*")
    symbols = {f"_{found}": sympy.Symbol(found) for found in name.findall(value)}
    return sympy.sympify(name.sub(r"_\g<0>", value), locals=symbols)


def _index(along_axes: list[int]) -> Index:
    return along_axes[0] if len(along_axes) == 1 else tuple(along_axes)


class Scheme:
    """A linear scheme, derived exactly. `derive` makes one.

    Given `c`, its methods return `Fraction`s, and without it SymPy expressions. `d` is the diffusion
    number; for a two-dimensional formula, `c` and `d` are `cx` and `cy`. A float stands for the simplest
    fraction within rounding of it, so 0.1 is 1/10. Nothing here is mirrored for `c < 0`.

    Under another equation the values are those of its `variables`, of which the first two may go by position,
    and any by name: `weights(0.25)` or `weights(d=0.25)` for heat, `weights(c=0.5, e=0.1, theta=1)`.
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
    def equation(self) -> str:
        """The equation that it solves, such as `u_t = mu*u_xx`."""
        return self._choice.equation()

    @property
    def variables(self) -> tuple[str, ...]:
        """The names in its formulas: its numbers, such as `c`, `d` or `cx`, and parameters with no value."""
        return tuple(self._choice.variables())

    @property
    def stable(self) -> list[Interval]:
        """The von Neumann stability range in the first of its `variables`, as `mepde derive` gives them."""
        return [Interval(*interval) for interval in self._choice.stable()[0]]

    @property
    def sampled(self) -> bool:
        """Whether `stable` was tested at many points, and not proved."""
        return self._choice.stable()[1]

    def _point(
        self, c: SupportsFloat | None, d: SupportsFloat | None, others: Values
    ) -> list[Fraction | float]:
        if c is None and d is None and not others:
            return []
        names = self.variables
        placed = [value for value in (c, d) if value is not None]
        given = {"d": d} if c is None and d is not None else dict(zip(names, placed, strict=False))
        if len(placed) + len(others) != len(names) or {*given, *others} != {*names}:
            missing = [name for name in names if name not in given and name not in others]
            fault = f"{missing[0]} is missing: " if missing else ""
            raise ValueError(
                f"{fault}this scheme is a function of {' and '.join(names)}; give a number for each"
            )
        return [_number({**given, **others}[name]) for name in names]

    def _by_level(self, part: str, at: list[Fraction | float]) -> dict[str, dict[Index, Any]]:
        levels: dict[str, dict[Index, Any]] = {}
        for (level, offsets), value in self._choice.part(part, at, 0):
            levels.setdefault(level, {})[_index(offsets)] = _exact(value)
        return levels

    @overload
    def weights(self) -> "dict[str, dict[Index, Expr]]": ...
    @overload
    def weights(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> dict[str, dict[Index, Fraction]]: ...
    def weights(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> Any:
        """By time level and offset, with sum new u^(n+1) = sum old u^n + sum older u^(n-1)."""
        return self._by_level("weights", self._point(c, d, others))

    @overload
    def flux(self) -> "dict[str, dict[int, Expr]]": ...
    @overload
    def flux(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> dict[str, dict[int, Fraction]]: ...
    def flux(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> Any:
        """The weights of the flux through face j+1/2, times dt/dx, by time level and offset from j."""
        return self._by_level("flux", self._point(c, d, others))

    @overload
    def carry(self) -> "dict[str, Expr]": ...
    @overload
    def carry(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> dict[str, Fraction]: ...
    def carry(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> Any:
        """The share of each known level that a cell keeps, before the fluxes are added."""
        return {
            level: shares[0] for level, shares in self._by_level("carry", self._point(c, d, others)).items()
        }

    @overload
    def eta(self, *, terms: int = TERMS) -> "dict[Index, Expr]": ...
    @overload
    def eta(
        self,
        c: SupportsFloat | None = None,
        d: SupportsFloat | None = None,
        *,
        terms: int = TERMS,
        **others: SupportsFloat,
    ) -> dict[Index, Fraction]: ...
    def eta(
        self,
        c: SupportsFloat | None = None,
        d: SupportsFloat | None = None,
        *,
        terms: int = TERMS,
        **others: SupportsFloat,
    ) -> Any:
        """The coefficients of the modified equivalent PDE by order of derivative, from the leading one on."""
        found = self._choice.part("eta", self._point(c, d, others), count("terms", terms))
        return {_index(orders): _exact(value) for (_, orders), value in found}

    @overload
    def unknowns(self) -> "dict[str, Expr]": ...
    @overload
    def unknowns(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> dict[str, Fraction]: ...
    def unknowns(
        self, c: SupportsFloat | None = None, d: SupportsFloat | None = None, **others: SupportsFloat
    ) -> Any:
        """The values that were found for the declaration's `unknowns`."""
        return {name: _exact(value) for name, value in self._choice.unknowns(self._point(c, d, others))}

    def __str__(self) -> str:
        return self._choice.describe(TERMS).rstrip()

    def __repr__(self) -> str:
        return f"mepde.derive({self._name!r})"

    def __reduce__(self) -> tuple[type["Scheme"], tuple[str]]:
        return Scheme, (self._name,)

    def _repr_html_(self) -> str:
        return emit(self, "mathml")


@overload
def derive(scheme: str | Scheme, *, set: Values | None = None) -> Scheme: ...
@overload
def derive(scheme: Stencil) -> Stencil: ...
def derive(scheme: str | Scheme | Stencil, *, set: Values | None = None) -> Scheme | Stencil:
    """Derives a scheme from a name in `schemes()`, or a declaration such as `"old = -2..=1"`.

    `set` gives values to the declaration's `parameters`, as in `set={"theta": 0.5}`.
    The name or declaration of a stencil gives a `Stencil`. A type checker cannot see that, so where one is
    used, write `Stencil(text)`.
    """
    scheme = with_values(scheme, set)
    if isinstance(scheme, Stencil) or (isinstance(scheme, str) and as_stencil(scheme)):
        return Stencil(scheme)
    return Scheme(scheme)


def schemes() -> list[Listing]:
    """The named schemes and methods."""
    return [Listing(**listing) for listing in json.loads(_native.catalogue())]


def emit(
    scheme: str | Scheme | Stencil,
    lang: str,
    *,
    name: str | None = None,
    precision: DTypeLike | str = "f64",
    limiter: str | None = None,
    bounds: Bounds | None = None,
    output: Path | None = None,
    set: Values | None = None,
) -> str:
    """The scheme or stencil as source code, which is also written to any `output`.

    `lang` is c, cpp, fortran, python, julia, matlab, rust, latex or mathml. The names of the routines start with
    `name`. The default is its name in the catalogue, `scheme` or `stencil`.
    """
    valued = with_values(scheme, set)
    if stencil := as_stencil(valued):
        if limiter not in (None, "none") or bounds is not None:
            raise ValueError("a stencil is linear, and takes no limiter or bounds; leave them out")
        source = stencil.emit(lang, name, is_single(precision))
    else:
        found, given = choice(valued), scheme if isinstance(scheme, str) else scheme.name
        if name is None:
            name = "scheme" if "=" in given else given.strip().lower().replace("-", "_")
        source = found.emit(lang, name, is_single(precision), limiter, bounds_text(bounds))
    if output is not None:
        _native.save_text(output, source)
    return source
