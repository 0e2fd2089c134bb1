"""Runs what `mepde emit` writes, in every language, against the library and exact results.

Usage: check_emit.py MEPDE [--latex]. It needs gcc, g++, gfortran, rustc, Octave and NumPy, and runs Julia if there
is one. With --latex it needs only pdflatex.
"""

import contextlib
import json
import re
import subprocess
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from emitted import languages, schemes, stencils
from emitted.languages import run

MEPDE = str(Path(sys.argv[1]).resolve())


def check_results() -> None:
    trials = [*schemes.trials(MEPDE), *stencils.trials(MEPDE)]
    calls = [trial.call for trial in trials]
    installed = languages.installed()
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda language: language.results(MEPDE, calls), installed)
        for language, all_seen in zip(installed, results, strict=True):
            for trial, seen in zip(trials, all_seen, strict=True):
                trial.check(language.name, seen)
            print(f"{len(trials)} calls are right in {language.name}")


def check_constant_expression() -> None:
    """The C++ finds weights while it is compiled, and takes a user's own mark for a device."""
    run(MEPDE, "emit", "cells = 0..=1, uneven", "--lang", "cpp", "--output", "face.hpp")
    run(MEPDE, "emit", "upwind5", "--limiter", "mp", "--lang", "cpp", "--output", "limited.hpp")
    Path("constant.cpp").write_text("""#define MEPDE_HOST_DEVICE [[gnu::hot]]
        #include "face.hpp"
        #include "face.hpp"
        #include "limited.hpp"
        constexpr float widths[] = {1, 3}, averages[] = {4, 8};
        static_assert(stencil_apply(widths, averages) == 5, "");
        constexpr double shifted() { double u[] = {1, 2, 4}, next[3]{}; upwind5_step(3, 1.0, u, next); return next[0]; }
        static_assert(shifted() > 3.999 && shifted() < 4.001, "");""")
    run("g++", "-std=c++14", "-Wall", "-Werror", "-fsyntax-only", "constant.cpp")
    print("the C++ runs in constant expressions")


def check_latex() -> None:
    listed = [entry["name"] for entry in json.loads(run(MEPDE, "list", "--json"))["schemes"]]
    for scheme in [
        *listed,
        "order = 20",
        *(case.scheme for case in schemes.CASES),
        *(case.declaration for case in stencils.CASES),
    ]:
        command = [MEPDE, "emit", scheme, "--lang", "latex", "--name", r"a_b & \c{%", "--output", "page.tex"]
        if subprocess.run(command, capture_output=True, check=False).returncode == 0:
            log = run("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex")
            print(scheme, *re.findall(r"Overfull \S+ \(.*?\)", log))


if __name__ == "__main__":
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        if "--latex" in sys.argv:
            check_latex()
        else:
            check_results()
            check_constant_expression()
            schemes.check_varying_flow(MEPDE)
