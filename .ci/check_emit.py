"""Compiles what `mepde emit` writes, with warnings as errors, and compares it with `mepde run`.

Usage: check_emit.py MEPDE [--latex]. It needs gcc, gfortran, rustc and NumPy; with --latex, pdflatex.
"""

import contextlib
import json
import re
import runpy
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

MEPDE = str(Path(sys.argv[1]).resolve())
STEPS = 3
COMPILERS = {
    "c": "gcc -std=c99 -O1 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion"
    " -Wmissing-prototypes -Werror -fsanitize=address,undefined -fno-sanitize-recover=all main.c",
    "fortran": "gfortran -std=f2008 -Wall -Wextra -pedantic -Werror -fcheck=all"
    " -ffpe-trap=invalid,zero,overflow main.f90",
    "rust": "rustc --edition 2021 -D warnings main.rs",
}
EXTENSIONS = {"c": "c", "fortran": "f90", "rust": "rs", "python": "py"}


@dataclass(frozen=True)
class Case:
    name: str
    scheme: str
    options: str = ""
    c: float = 0.4375
    d: float | None = None
    has_step: bool = True

    @property
    def single(self) -> bool:
        return "f32" in self.options


# Some names are keywords, or are used inside the emitted code.
CASES = [
    Case("N", "upwind5"),
    Case("int", "upwind1"),
    Case("class", "lax"),
    Case("fn", "old = [-3, -1, 1, 3]"),
    Case("u", "old = -11..=10"),
    Case("widest", "order = 64"),
    Case("widest_single", "order = 64", "--precision f32"),
    Case("far_from_zero", "old = -43..=-38", c=40.4375),
    Case("stages", "space = -3..=2, time = rk3"),
    Case("quotient", 'flux = "c*u[n,j] + c*(1-c)/(2+c)*(u[n,j+1] - u[n,j])"'),
    Case("single", "upwind5", "--precision f32"),
    Case("viscous", "order = 4, diffusion", d=0.125),
    Case("viscous_tvd", "order = 3, diffusion", "--limiter tvd --bounds 0:1", d=0.125),
    Case("tvd", "upwind5", "--limiter tvd"),
    Case("tvd_of_upwind", "upwind1", "--limiter tvd"),
    Case("mp", "order = 13", "--limiter mp --bounds 0:1"),
    Case("a" * 48, "upwind5", "--limiter mp --bounds 0: --precision f32"),
    Case("below", "upwind3", "--bounds :1"),
    Case("minmod", "beam_warming", "--limiter minmod"),
    Case("superbee", "lax_wendroff", "--limiter superbee"),
    Case("van_leer", "lax_wendroff", "--limiter van-leer --precision f32"),
    Case("mc", "lax_wendroff", "--limiter mc"),
    Case("implicit", "ns5", has_step=False),
    Case("implicit_single", "ns4", "--precision f32", has_step=False),
    Case("backward", "implicit_upwind", has_step=False),
    Case("levels", "ab3", has_step=False),
    Case("filtered", "asselin", has_step=False),
    Case("implicit_viscous", "old = -1..=1, new = -1..=1, diffusion", d=0.125, has_step=False),
]
STEPPED = [case for case in CASES if case.has_step]


def run(*command: str, given: str = "") -> str:
    done = subprocess.run(command, input=given, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, f"{command}:\n{done.stdout[-2000:]}{done.stderr[:4000]}"
    return done.stdout


def emit(case: Case, language: str) -> str:
    path = f"emitted_{case.name}.{EXTENSIONS[language]}"
    options = ["--lang", language, "--name", case.name, "--output", path, *case.options.split()]
    run(MEPDE, "emit", case.scheme, *options)
    return path


def numbers(case: Case, c: str, literal: str = "") -> str:
    return c if case.d is None else f"{c}, {case.d}{literal}"


# Each main program reads a case's number, n, c and n values, until its input ends.
def c_main() -> str:
    text = "#include <stdio.h>\n#include <stdlib.h>\n"
    text += "".join(f'#include "{emit(case, "c")}"\n' for case in CASES)
    text += 'int main(void) { int k; size_t n; double c, x; while (scanf("%d %zu %lf", &k, &n, &c) == 3) {\n'
    for k, case in enumerate(STEPPED):
        real = "float" if case.single else "double"
        text += f"""if (k == {k}) {{ {real} *u = calloc(n, sizeof *u), *v = calloc(n, sizeof *v), *w;
            for (size_t j = 0; j < n && scanf("%lf", &x); j++) u[j] = ({real})x;
            for (int s = 0; s < {STEPS}; s++) {{
                {case.name}_step(n, {numbers(case, f"({real})c")}, u, v); w = u; u = v; v = w; }}
            for (size_t j = 0; j < n; j++) printf("%.17g ", (double)u[j]);
            free(u); free(v); }}\n"""
    return text + "}}\n"


def fortran_main() -> str:
    text = "".join(f'include "{emit(case, "fortran")}"\n' for case in CASES)
    for k, case in enumerate(STEPPED):
        kind = 4 if case.single else 8
        text += f"""subroutine case{k}(cells, c)
            use {case.name}, only: &
                step => {case.name}_step
            integer :: cells, s
            real(8) :: c
            real({kind}) :: old(cells), new(cells)
            read *, old
            do s = 1, {STEPS}; call step(cells, {numbers(case, f"real(c, {kind})", "d0")}, old, new); old = new; end do
            print '(es25.16e3)', old
            end subroutine\n"""
    text += "integer :: k, cells, status\nreal(8) :: c\ndo\nread (*, *, iostat=status) k, cells, c\nif (status /= 0) exit\n"
    return (
        text
        + "".join(f"if (k == {k}) call case{k}(cells, c)\n" for k in range(len(STEPPED)))
        + "end do\nend\n"
    )


def rust_main() -> str:
    text = "".join(f'#[path = "{emit(case, "rust")}"] mod m_{case.name.lower()};\n' for case in CASES)
    text += """fn main() { let text = std::io::read_to_string(std::io::stdin()).unwrap();
        let mut all = text.split_whitespace().map(|word| word.parse::<f64>().unwrap());
        while let (Some(k), Some(n), Some(c)) = (all.next(), all.next(), all.next()) {\n"""
    for k, case in enumerate(STEPPED):
        real = "f32" if case.single else "f64"
        text += f"""if k == {k}.0 {{ let mut u: Vec<_> = all.by_ref().take(n as usize).map(|x| x as {real}).collect();
            for _ in 0..{STEPS} {{
                m_{case.name.lower()}::{case.name}_step({numbers(case, f"c as {real}")}, &u.clone(), &mut u); }}
            u.iter().for_each(|&x| println!("{{:e}}", x as f64)); }}\n"""
    return text + "}}\n"


def python_routine(case: Case, routine: str) -> Callable[..., np.ndarray]:
    function = runpy.run_path(f"emitted_{case.name}.py")[f"{case.name}_{routine}"]
    return lambda c, *arrays: function(c, *([] if case.d is None else [case.d]), *arrays)


def runtime(case: Case, c: float, u: np.ndarray) -> np.ndarray:
    np.save("in.npy", u)
    options = f"--initial in.npy --output out.npy --domain 0:{len(u)} --dt 1 --vx {c} --steps {STEPS} {case.options}"
    run(
        MEPDE,
        "run",
        "--scheme",
        case.scheme,
        *options.split(),
        *([] if case.d is None else [f"--diffusivity={case.d}"]),
    )
    return np.asarray(np.load("out.npy"))


def tolerance(case: Case) -> float:
    # Values are at most 1 and fluxes about c, and each side rounds a few dozen times in all.
    return 32 * max(1, case.c) * float(np.finfo(np.float32 if case.single else np.float64).eps)


def check_steps() -> None:
    random = np.random.default_rng(1)
    smooth = (1 + np.cos(np.arange(64) / 5)) / 2
    lines = [random.random(n) for n in (1, 2, 3, 7, 9)]
    lines.append(np.concatenate([random.random(40), np.zeros(20), np.ones(20), smooth]))
    trials = [(case, c, u) for case in STEPPED for c in (case.c, -case.c) for u in lines]
    expected = [runtime(*trial) for trial in trials]

    results: dict[str, list[np.ndarray]] = {"python": []}
    for case in CASES:
        emit(case, "python")
    steps = {case: python_routine(case, "step") for case in STEPPED}
    for case, c, u in trials:
        for _ in range(STEPS):
            u = steps[case](c, u)
        assert u.dtype == (np.float32 if case.single else np.float64)
        results["python"].append(u)
    given = "".join(
        f"{STEPPED.index(case)} {len(u)} {c}\n{' '.join(map(repr, u.tolist()))}\n" for case, c, u in trials
    )
    for language, main in [("c", c_main), ("fortran", fortran_main), ("rust", rust_main)]:
        Path(f"main.{EXTENSIONS[language]}").write_text(main())
        run(*COMPILERS[language].split(), "-o", "main")
        values = np.array(run("./main", given=given).split(), dtype=float)
        results[language] = np.split(values, np.cumsum([len(u) for u in expected])[:-1])

    for language, all_seen in results.items():
        for (case, c, u), seen, wanted in zip(trials, all_seen, expected, strict=True):
            miss = np.abs(seen - wanted).max()
            assert len(seen) == len(u) and miss <= tolerance(case), (
                f"{language} {case} c={c} n={len(u)}: {miss}"
            )
            assert "--bounds 0" not in case.options or seen.min() >= 0
    print(f"{len(trials)} runs agree with the runtime in each of {len(results)} languages")


def exact(formula: str, case: Case) -> float:
    fractions = re.sub(r"\d+", r"Fraction(\g<0>)", formula)
    return float(eval(fractions, {"Fraction": Fraction, "c": Fraction(case.c), "d": Fraction(case.d or 0)}))


def check_weights_and_flux() -> None:
    """Every language prints these from the same form, so running them in one is enough."""
    for case in (
        case for case in CASES if "--limiter" not in case.options and "--bounds" not in case.options
    ):
        derived = json.loads(run(MEPDE, "derive", case.scheme, "--json", "--terms", "1"))
        levels = [level for level in ("new", "old", "older", "older2") if level in derived["weights"]]
        levels = levels[derived["weights"]["new"] == {"0": "1"} :]
        for sign in (1, -1):
            weights = np.atleast_2d(python_routine(case, "weights")(sign * case.c))[:, ::sign]
            halo = weights.shape[1] // 2
            for level, seen in zip(levels, weights, strict=True):
                wanted = [
                    exact(derived["weights"][level].get(str(k), "0"), case) for k in range(-halo, halo + 1)
                ]
                assert np.abs(seen - wanted).max() <= tolerance(case), (case, level)
            windows = {
                level: np.cos(np.arange(2 * halo) + k)
                for k, level in enumerate(levels)
                if level in derived["flux"]
            }
            terms = [
                (exact(weight, case), windows[level][halo - 1 + int(k)])
                for level in windows
                for k, weight in derived["flux"][level].items()
            ]
            flux = python_routine(case, "flux")(
                sign * case.c, *(window[::sign] for window in windows.values())
            )
            assert abs(flux - sign * sum(a * b for a, b in terms)) <= tolerance(case), case
    print("weights and fluxes agree with the derivation")


def check_varying_flow() -> None:
    """The manual's advice, on a density in the flow a = x, which thins it and stretches it by exp(t)."""
    case = Case("varying", "order = 7")
    emit(case, "python")
    flux = python_routine(case, "flux")

    def error(cells: int, share: Callable[[float], float]) -> float:
        edges, steps = np.linspace(-1, 1, cells + 1), cells // 4
        u, dx = np.diff(np.exp(-40 * edges**2)) * cells, 2 / cells
        for _ in range(steps):
            padded = np.pad(u, 4)
            u = u - np.diff(
                [flux(x / dx * share(0.25 / steps), padded[j : j + 8]) for j, x in enumerate(edges)]
            )
        return float(np.abs(u - np.diff(np.exp(-40 * (edges * np.exp(-0.25)) ** 2)) * cells).max())

    # The distance to the departure point over x: from the face's speed, that at the path's middle, and exactly.
    shares: dict[int, Callable[[float], float]] = {
        1: lambda dt: dt,
        2: lambda dt: dt * (1 - dt / 2),
        7: lambda dt: -np.expm1(-dt),
    }
    for order, share in shares.items():
        seen = np.log2(error(128, share) / error(256, share))
        assert abs(seen - order) < 0.3, (order, seen)
    print("departure points give the flux its order in a varying flow")


def check_latex() -> None:
    schemes = [entry["name"] for entry in json.loads(run(MEPDE, "list", "--json"))["schemes"]]
    for scheme in [*schemes, "order = 20", "order = 4, diffusion"]:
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
            check_steps()
            check_weights_and_flux()
            check_varying_flow()
