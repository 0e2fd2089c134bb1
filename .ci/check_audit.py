"""Runs the manual's Fortran how-to, and audits the three drivers and codes of other kinds.

Usage: check_audit.py MEPDE. It needs gcc, gfortran and NumPy.
"""

import contextlib
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

MEPDE = str(Path(sys.argv[1]).resolve())
ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples" / "audit"


def run(command: str, status: int = 0) -> str:
    program, *arguments = shlex.split(command)
    program = {"mepde": MEPDE, "python3": sys.executable}.get(program, program)
    done = subprocess.run([program, *arguments], capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == status, f"{command}: status {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout


def expect(program: str, **wanted: Any) -> Any:
    found = json.loads(run(f"mepde audit --json -- {program}"))
    assert {key: found[key] for key in wanted} == wanted, (program, wanted, found)
    return found


def check_how_to() -> None:
    """The lines under a command must appear in its output, in order; `...` stands for anything."""
    blocks = (ROOT / "docs" / "emit-and-audit.md").read_text().split("```shell\n")[1:]
    entries = [entry for block in blocks for entry in ("\n" + block.split("```")[0]).split("\n$ ")[1:]]
    assert any("FAIL" in entry for entry in entries)
    for entry in entries:
        command, _, shown = entry.partition("\n")
        rest = output = run(command, status=int("FAIL" in shown))
        for piece in filter(
            None, (piece.strip() for line in shown.splitlines() for piece in line.split("..."))
        ):
            _, found, rest = rest.partition(piece)
            assert found, f"{command}: no {piece!r} in\n{output}"


def check_drivers() -> None:
    clean = {
        "order": 5,
        "linear": True,
        "conservative": True,
        "symmetric": True,
        "stable": True,
        "matches": "upwind5",
    }
    for language, file in [("c", "advect.c"), ("python", "advect.py")]:
        run(f"mepde emit upwind5 --lang {language} --name advect --output {file}")
    run("gcc -std=c99 -Wall -Wextra -Wpedantic -Werror advect.c driver.c -o driver")
    expect("./driver", **clean)
    expect(f"{shlex.quote(sys.executable)} driver.py", **clean)
    for driver in EXAMPLES.glob("driver.*"):
        assert len(driver.read_text().splitlines()) <= 10, driver


def check_fortran_habits() -> None:
    """The mended how-to, in single precision and with the formats that Fortran codes print."""
    mended = Path("typed.f90").read_text().replace("1 + c**2", "1 - c**2") + Path("driver.f90").read_text()
    for kind in ("double precision", "real"):
        for form in ("*", "'(d24.16)'", "'(5f12.6)'", "'(e14.6)'"):
            Path("habit.f90").write_text(
                mended.replace("double precision", kind).replace("'(es25.16e3)'", form)
            )
            run("gfortran habit.f90 -o habit")
            expect(
                "./habit",
                order=3,
                linear=True,
                conservative=True,
                symmetric=True,
                stable=True,
                matches="upwind3",
            )


if __name__ == "__main__":
    for check in (check_how_to, check_drivers, check_fortran_habits):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
            check()
        print(check.__name__, "passed")
