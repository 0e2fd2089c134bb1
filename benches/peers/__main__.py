"""Times the `Request` that its argument holds as JSON. It writes to the working directory."""

import ctypes
import json
import math
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

from . import derive, finite_volume, implicit, loops
from .problems import WrongResult
from .timed import Request

CASES = {
    "linear1d": loops.linear1d,
    "limited1d": loops.limited1d,
    "rotation2d": finite_volume.rotation2d,
    "sod": finite_volume.sod,
    "euler2d": finite_volume.euler2d,
    "accuracy1d": finite_volume.accuracy1d,
    "implicit1d": implicit.implicit1d,
    "derive": derive.derive,
}
SECONDS_FOR_REPEATS = 5


def keep_freed_memory() -> None:
    """Spares peers that allocate in every step the page faults of doing so, under glibc."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)
    if mallopt:
        mallopt(-4, 0)  # M_MMAP_MAX
        mallopt(-1, 2**31 - 1)  # M_TRIM_THRESHOLD


def measure(request: Request) -> dict[str, float]:
    keep_freed_memory()
    timed_run = CASES[request.case](request)
    times: list[float] = []
    while len(times) < request.repeats and sum(times) < SECONDS_FOR_REPEATS:
        timed_run.reset()
        start = time.perf_counter()
        timed_run.run()
        times.append(time.perf_counter() - start)
    error = timed_run.error()
    if not math.isfinite(error):
        raise WrongResult("the solution is not finite")
    return {"seconds": min(times), "error": error, "updates": timed_run.updates}


with redirect_stdout(sys.stderr):
    Path("timing.json").write_text(json.dumps(measure(Request(**json.loads(sys.argv[1])))))
