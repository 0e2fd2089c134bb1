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


def begun(output: str) -> tuple[subprocess.Popen[str], list[int]]:
    """The launcher and the ranks of an endless run, once it has begun."""
    options = f"--initial 'sin(2*pi*x)' --cells 100000 --limiter mp --steps 1000000000 --output {output}"
    launcher = subprocess.Popen(command(2, options), env=ENVIRONMENT, stderr=subprocess.PIPE, text=True)
    deadline = time.monotonic() + 60
    while not list(Path().glob(".mepde-*")):
        assert time.monotonic() < deadline and launcher.poll() is None
        time.sleep(0.05)
    ranks = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
    return launcher, [int(rank) for rank in ranks]


def check_signals() -> None:
    Path("last.nc").write_text("the last complete output")
    for number, target in [
        (signal.SIGTERM, "last rank"),
        (signal.SIGINT, "all ranks"),
        (signal.SIGUSR1, "launcher"),
        (signal.SIGTERM, "launcher"),
        (signal.SIGINT, "launcher"),
    ]:
        launcher, ranks = begun("last.nc")
        for process in {"last rank": ranks[-1:], "all ranks": ranks, "launcher": [launcher.pid]}[target]:
            os.kill(process, number)
        errors = launcher.communicate(timeout=60)[1]
        assert launcher.returncode != 0 and errors.count("--restart last.restart.nc") == 1, (target, errors)
        assert Path("last.nc").read_text() == "the last complete output" and not list(Path().glob(".mepde-*"))
        step = int(errors.split("at step ")[1].split(",")[0])
        done = run(3, f"--restart last.restart.nc --steps {step + 3} --json")
        assert json.loads(done.stdout)["error"]["max"] < 1e-6, done.stderr
        Path("last.restart.nc").unlink()


def check_separate_tasks() -> None:
    script = f"exec {shlex.quote(MEPDE)} run --initial $OMPI_COMM_WORLD_RANK --cells 8 --json"
    done = subprocess.run(
        [*MPIRUN, "3", "sh", "-c", script], env=ENVIRONMENT, capture_output=True, timeout=120, check=True
    )
    summaries = [json.loads(line) for line in done.stdout.splitlines()]
    assert sorted((round(one["mass_final"], 9), one["ranks"]) for one in summaries) == [
        (0, 1),
        (1, 1),
        (2, 1),
    ]


def check_a_killed_rank() -> None:
    Path("last.nc").write_text("the last complete output")
    launcher, ranks = begun("last.nc")
    os.kill(ranks[-1], signal.SIGKILL)
    launcher.communicate(timeout=60)
    assert launcher.returncode != 0
    assert Path("last.nc").read_text() == "the last complete output"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for check in (
            check_bits_and_restarts,
            check_one_message,
            check_signals,
            check_separate_tasks,
            check_a_killed_rank,
        ):
            check()
            print("ok", check.__name__)


if __name__ == "__main__":
    main()
