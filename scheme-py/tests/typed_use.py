"""What a user's type checker sees of the installed package. mypy checks this file."""

from fractions import Fraction
from pathlib import Path

import mepde
import numpy as np

u = np.zeros(8)
weight: Fraction = mepde.derive("upwind5").weights(0.5)["old"][0]
passed: bool = mepde.verify("upwind5", courant=0.5).passed
source: str = mepde.emit(mepde.derive("upwind5"), "c", bounds=(0, None), output=Path("a.c"))
mass: float = mepde.run([u, "x"], time=1).mass_final
mepde.Stepper("upwind5", u.shape, 0.5).advance(u, 3)
courant: float = mepde.Transport("upwind5", 8).step([u, u.copy()], [0.5]).courant
centre: Fraction = mepde.Stencil("cells = -2..=2").weights()[Fraction(0)]
size: int = mepde.Operator(mepde.Stencil("lele6"), u.shape, 0.1, periodic=True)(u).size

# Strict mypy fails on an ignore that is not needed, so this shows that the types are not lost.
wrong: str = mepde.derive("upwind5").order  # type: ignore[assignment]
