"""Declare an advection scheme; get exact weights, a fast sweep and a verified order.

>>> import mepde
>>> mepde.derive("old = -2..=1").order
3

Arrays are indexed `[z][y][x]`, and options list x first. A request that is refused raises `ValueError`,
and a run that fails raises `RuntimeError`.
"""

from . import _native
from ._run import Norms, Result, Totals, run
from ._scheme import Interval, Listing, Scheme, derive, emit, schemes
from ._stencil import Closures, LeadingError, Operator, Row, Stencil, StencilListing, stencils
from ._stepper import Stepper
from ._transport import Budget, Survey, Transport
from ._verify import Check, Report, verify
from ._warning import RunWarning

__version__: str = _native.VERSION

__all__ = [
    "Budget",
    "Check",
    "Closures",
    "Interval",
    "LeadingError",
    "Listing",
    "Norms",
    "Operator",
    "Report",
    "Result",
    "Row",
    "RunWarning",
    "Scheme",
    "Stencil",
    "StencilListing",
    "Stepper",
    "Survey",
    "Totals",
    "Transport",
    "derive",
    "emit",
    "run",
    "schemes",
    "stencils",
    "verify",
]
