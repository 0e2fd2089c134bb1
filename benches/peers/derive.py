"""The weights of order 20 as expanded polynomials in c, and the leading error, by SymPy over FLINT."""

import math
from fractions import Fraction
from typing import Any

from .problems import check_weights, offsets_of
from .timed import Request, TimedRun, load

ORDER = 20
OFFSETS = offsets_of(ORDER)


def derive(request: Request) -> TimedRun:
    sympy = load("sympy")
    findiff = load("findiff") if request.peer == "findiff" else None
    c = sympy.Symbol("c")
    found: dict[str, Any] = {}

    def poly(coefficients: list[Any]) -> Any:
        return sympy.Poly(coefficients, c, domain=sympy.QQ)

    def by_division() -> list[Any]:
        factors = {m: poly([-1, -m]) for m in OFFSETS}
        node = math.prod(list(factors.values())[1:], start=factors[OFFSETS[0]])
        return [
            node.quo(f).quo_ground(math.prod(j - m for m in OFFSETS if m != j)) for j, f in factors.items()
        ]

    def by_taylor() -> list[Any]:
        # table[k][j] is the weight of point j in derivative k.
        if findiff:
            rows = (findiff.coefficients(k, offsets=OFFSETS, symbolic=True) for k in range(1, ORDER + 1))
            table = [[int(j == 0) for j in OFFSETS], *(row["coefficients"] for row in rows)]
        else:
            table = [row[-1] for row in sympy.finite_diff_weights(ORDER, OFFSETS, 0)]
        scale = [sympy.Rational((-1) ** k, math.factorial(k)) for k in range(ORDER + 1)]
        return [poly([table[k][j] * scale[k] for k in range(ORDER, -1, -1)]) for j in range(ORDER + 1)]

    def run() -> None:
        weights = by_division() if request.peer == "sympy" else by_taylor()
        defect = poly([(-1) ** ORDER] + [0] * (ORDER + 1))
        for j, weight in zip(OFFSETS, weights, strict=True):
            defect += weight.mul_ground(j ** (ORDER + 1))
        found.update(weights=weights, leading=defect.quo(poly([math.factorial(ORDER + 1), 0])))

    def error() -> float:
        for at in (Fraction(k, 5) for k in range(1, ORDER + 3)):
            *weights, leading = (
                Fraction(str(p.eval(sympy.Rational(at)))) for p in [*found["weights"], found["leading"]]
            )
            check_weights(ORDER, at, weights, leading)
        return 0.0

    return TimedRun(load("sympy.core.cache").clear_cache, run, error)
