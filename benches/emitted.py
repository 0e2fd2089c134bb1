"""Times the emitted C step of upwind5 against a plain C loop with its weights written in.

Usage: emitted.py MEPDE. Both are built with `gcc -O3 -march=native`, and read one array and write
another. It prints a JSON line for each size, and exits with 1 if the emitted step runs at less
than 0.8 of the loop's speed.
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

COURANT = 0.4
OFFSETS = range(-3, 3)
LEAST_RATIO = 0.8
SIZES = {4096: (2000, 60), 1 << 24: (2, 8)}  # cells: steps in a sample, and samples

TIMER = """
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
void emitted_step(size_t n, double c, const double *u, double *next);

static void loop_step(double *restrict u, double *restrict v) {
    for (int k = 1; k <= 3; k++) u[-k] = u[N - k];
    for (int k = 0; k < 2; k++) u[N + k] = u[k];
    for (long i = 0; i < N; i++) v[i] = TERMS;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(void) {
    double *lines[2][2], best[2] = {INFINITY, INFINITY}, gap = 0;
    for (int code = 0; code < 2; code++) {
        lines[code][0] = (double *)aligned_alloc(4096, 16 * (N + 512)) + 8;
        lines[code][1] = lines[code][0] + N + 256;
        for (long i = 0; i < N; i++) lines[code][0][i] = sin(i * M_PI / 32);
    }
    for (int sample = 0; sample < 2 * SAMPLES; sample++) {
        double **line = lines[sample % 2], start = now();
        for (int s = 0; s < STEPS; s++) {
            if (sample % 2) emitted_step(N, COURANT, line[s % 2], line[1 - s % 2]);
            else loop_step(line[s % 2], line[1 - s % 2]);
        }
        best[sample % 2] = fmin(best[sample % 2], now() - start);
    }
    for (long i = 0; i < N; i++) gap = fmax(gap, fabs(lines[0][0][i] - lines[1][0][i]));
    printf("%g %g %g", 1e-6 * N * STEPS / best[0], 1e-6 * N * STEPS / best[1], gap);
}
"""


def weight(offset: int) -> float:
    return math.prod((-COURANT - other) / (offset - other) for other in OFFSETS if other != offset)


def ratio(folder: Path, cells: int) -> float:
    steps, samples = SIZES[cells]
    terms = " + ".join(f"{weight(k)!r} * u[i + {k}]" for k in OFFSETS)
    macros = {"N": f"{cells}L", "STEPS": steps, "SAMPLES": samples, "COURANT": COURANT, "TERMS": terms}
    flags = ["-O3", "-march=native", *(f"-D{name}={value}" for name, value in macros.items())]
    subprocess.run(["gcc", *flags, "timer.c", "emitted.c", "-lm", "-o", "timer"], cwd=folder, check=True)
    loop, emitted, gap = map(float, subprocess.check_output([folder / "timer"]).split())
    assert gap <= 4 * sys.float_info.epsilon * steps * samples, "the two codes must give the same field"
    rates = {"loop_mcells_per_s": loop, "emitted_mcells_per_s": emitted}
    print(json.dumps({"cells": cells, **rates, "ratio": round(emitted / loop, 3)}))
    return emitted / loop


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        source = subprocess.check_output([sys.argv[1], "emit", "upwind5", "--lang", "c", "--name", "emitted"])
        Path(name, "emitted.c").write_bytes(source)
        Path(name, "timer.c").write_text(TIMER)
        ratios = [ratio(Path(name), cells) for cells in SIZES]
    sys.exit(min(ratios) < LEAST_RATIO)
