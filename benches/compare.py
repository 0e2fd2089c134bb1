"""Times mepde beside other codes, and against itself, and draws the ratios.

It needs Python 3.11, cargo, gcc, g++, gfortran and pkg-config; and for `ranks`, Open MPI and libclang.
The first run installs the peers, which takes several minutes. It exits with 1 if a result is wrong; a
missed target is only reported.
"""

import argparse
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")).resolve()
CASES = {
    "linear1d": "upwind5 on 4096 cells",
    "linear1d-large": "upwind5 on 2^24 cells, on one thread and on two",
    "implicit1d": "Crank-Nicolson on 2^20 cells",
    "filled": "a limited tracer that fills a varying flow, beside a C loop and in variations",
    "rotation2d": "the slotted cylinder on 512^2 cells",
    "rotation2d-small": "the same on 100^2 cells, once round",
    "sod": "Sod's shock tube on 10,000 cells and on 400",
    "euler2d": "a wave of density that fills 256^2 cells of moving gas",
    "accuracy1d": "the time to an error of 1e-6",
    "operator": "a sixth-order derivative along an axis, against a C loop and findiff",
    "derive": "the exact weights of order 20",
    "limiters": "limited against unlimited, and against a C loop",
    "emitted": "the C that `mepde emit` writes against a C loop",
    "library": "the ways to declare a scheme, and subnormal numbers",
    "threads": "two threads against one",
    "precision": "f32 against f64",
    "size": "larger grids against smaller",
    "memory": "peak memory against the field",
    "ranks": "two MPI ranks against one, and a model of many",
}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="cases:\n" + "\n".join(f"  {name:16}{about}" for name, about in CASES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("cases", nargs="*", metavar="CASE", help="default: all, but `ranks` only if there is an mpirun")
    add("--environment", type=Path, help="a virtual environment that already has requirements.txt")
    add("--programs", type=Path, help="a folder that already has mepde and the examples of benches")
    add(
        "--skip",
        nargs="+",
        default=[],
        metavar="PEER",
        help="peers to leave out, such as devito or sod:sharpclaw",
    )
    add("--simd", help="mepde's instruction set, such as avx2 (default: the widest)")
    add("--rounds", type=int, default=2, help="turns that each code takes; the best counts (default: 2)")
    add("--chart", type=Path, default=TARGET / "performance.svg", help="default: %(default)s")
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in CASES]:
        parser.error(f"there is no case {unknown[0]}; choose from {', '.join(CASES)}")
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    return options


def install_peers() -> Path:
    environment, wanted = TARGET / "peers", (HERE / "requirements.txt").read_text()
    record = environment / "installed.txt"
    if not record.exists() or record.read_text() != wanted:
        venv.create(environment, with_pip=True)
        # Clawpack is built from source, with these flags.
        flags = dict.fromkeys(["FFLAGS", "CFLAGS"], "-O3 -march=native")
        path = f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"
        pip = [str(environment / "bin/pip"), "install", "--no-cache-dir", "-r", "requirements.txt"]
        subprocess.run(pip, cwd=HERE, env=os.environ | flags | {"PATH": path}, check=True)
        record.write_text(wanted)
    return environment


def main() -> int:
    options = parse()
    environment = (options.environment or install_peers()).resolve()
    if Path(sys.prefix).resolve() != environment:
        python = environment / "bin/python"
        if not python.exists():
            sys.exit(f"{environment} is not a virtual environment; leave --environment out to have one made")
        os.execv(python, [str(python), __file__, *sys.argv[1:]])
    cases = options.cases or [case for case in CASES if case != "ranks" or shutil.which("mpirun")]
    if not options.programs:
        packages = ["-p", "scheme-cli", "-p", "scheme-benches", "--bins", "--examples"]
        features = ["--features", "scheme-cli/mpi"] if "ranks" in cases else []
        subprocess.run(["cargo", "build", "--release", *packages, *features], cwd=HERE, check=True)

    # This needs NumPy, which only the peers' environment is sure to have.
    from comparison.report import report

    programs = (options.programs or TARGET / "release").resolve()
    return report(cases, programs, options)


if __name__ == "__main__":
    sys.exit(main())
