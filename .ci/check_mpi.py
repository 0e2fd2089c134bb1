"""Runs mepde under Open MPI. Usage: check_mpi.py MEPDE, built with `--features mpi`."""

import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MEPDE = str(Path(sys.argv[1]).resolve())
# These keep all traffic in shared memory and on the loopback interface.
LOCAL = {"pml": "ob1", "btl": "self,vader", "oob_tcp_if_include": "lo", "osc": "sm", "mtl": "^ofi,psm,psm2"}
ENVIRONMENT = os.environ | {f"OMPI_MCA_{key}": value for key, value in LOCAL.items()}
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n"]
CASES = [
    "--initial 'x < 0.4' --cells 100003 --limiter mp --courant 2.5 --steps 300",
    "--initial x*y --cells 137,123 --stream-function 'sin(pi*x)^2*sin(pi*y)^2*cos(t)' --limiter fct --steps 20",
    "--initial x*y*z --cells 30,28,26 --vx y --vy z --vz x --mask 'x + z > 0.4' --courant 0.3 --steps 6",
    "--equation euler --initial '1; 0; 0; 1 + 9*(hypot(x, y) < 0.3)' --cells 75,64 --boundary wall --steps 20",
]


def command(ranks: int, options: str) -> list[str]:
    return [*MPIRUN, str(ranks), MEPDE, "run", *shlex.split(options)]


def run(ranks: int, options: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command(ranks, options), env=ENVIRONMENT, capture_output=True, text=True, timeout=120, check=False
    )


def field(ranks: int, options: str) -> bytes:
    done = run(ranks, f"{options} --output field.npy --json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["ranks"] == ranks
    return Path("field.npy").read_bytes()


def check_bits_and_restarts() -> None:
    for options in CASES:
        alone = field(1, options)
        for ranks in (2, 3, 4, 7):
            assert field(ranks, options) == alone, f"{ranks} ranks: {options}"
        shorter, steps = options.split(" --steps ")
        assert run(3, f"{shorter} --steps 3 --output part.nc").returncode == 0
        assert field(2, f"--restart part.nc --steps {steps}") == alone, f"restart: {options}"


def check_one_message() -> None:
    for options in ("--initial 'sqrt(0.9 - x)' --cells 100", "--no-such-option", "missing.toml"):
        done = run(3, options)
        assert done.returncode == 2 and done.stderr.count("error: ") == 1, done.stderr


def check_a_killed_rank() -> None:
    Path("last.nc").write_text("the last complete output")
    options = "--initial x --cells 100000 --steps 1000000000 --output last.nc"
    launcher = subprocess.Popen(command(2, options), env=ENVIRONMENT, stderr=subprocess.DEVNULL)
    deadline = time.monotonic() + 60
    # The draft of the output appears when the run has begun.
    while not list(Path().glob(".mepde-*")):
        assert time.monotonic() < deadline and launcher.poll() is None
        time.sleep(0.05)
    ranks = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
    os.kill(int(ranks[-1]), signal.SIGKILL)
    assert launcher.wait(timeout=60) != 0
    assert Path("last.nc").read_text() == "the last complete output"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for check in (check_bits_and_restarts, check_one_message, check_a_killed_rank):
            check()
            print("ok", check.__name__)


if __name__ == "__main__":
    main()
