import sys

import numpy as np
from advect import advect_step  # type: ignore[import-not-found]  # the step to be audited

n, c, steps, *values = sys.stdin.read().split()
u = np.array(values, dtype=float)
for _ in range(int(steps)):
    u = advect_step(float(c), u)
print(*u.tolist())
