"""Runs mepde and the peers, each in a process of its own."""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from math import prod
from pathlib import Path

import numpy as np

from peers.problems import Array, Score
from peers.timed import Request

HERE = Path(__file__).resolve().parent
BAD_INPUT = 2
# A child starts with its parent's peak memory, so a small process stands between.
PEAK_MEMORY = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Failed(Exception):
    """A program did not run to its end."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Timing:
    name: str
    seconds: float
    updates: int = 0
    error: float | None = None

    @property
    def rate(self) -> float:
        return self.updates / self.seconds

    def __str__(self) -> str:
        rate = f", {self.rate / 1e6:.0f} million cells/s" if self.updates else ""
        return f"{self.name} {self.seconds:.3g} s{rate}" + (f", error {self.error:.3g}" if self.error else "")


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None
    peer: str | None = None
    """The fastest peer, if the value is a ratio to it."""

    @property
    def is_met(self) -> bool:
        return self.value >= (self.at_least or 0) and (self.at_most is None or self.value <= self.at_most)


Contender = Callable[[], Timing]


@dataclass
class Bench:
    programs: Path
    scratch: Path
    skipped: Sequence[str]
    simd: str | None
    rounds: int

    def output(self, *command: str | Path, **environment: str) -> str:
        done = subprocess.run(
            command,
            cwd=self.scratch,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            raise Failed(
                f"{shlex.join(map(str, command))} failed:\n{done.stderr[-2000:]}{done.stdout[-500:]}",
                done.returncode,
            )
        return done.stdout

    @cached_property
    def vector_bits(self) -> list[int]:
        macros = self.output("gcc", "-march=native", "-dM", "-E", "-x", "c", os.devnull)
        if "__AVX512F__" in macros and self.simd in (None, "avx512"):
            return [256, 512]
        return [256 if "__AVX__" in macros else 128]

    @cached_property
    def limits(self) -> tuple[float, float]:
        """One core's multiply-adds in a second, and its bytes to and from memory."""
        found = []
        for bits in self.vector_bits:
            flags = ["-O3", "-march=native", "-ffp-contract=fast", f"-DBITS={bits}"]
            self.output("gcc", *flags, HERE / "limits.c", "-lm", "-o", "limits")
            found.append([float(word) for word in self.output(self.scratch / "limits").split()])
        return max(row[0] for row in found), max(row[1] for row in found)

    def saved(self, field: Array) -> str:
        """The option that starts a run from `field`, which is indexed x first."""
        name = "x".join(map(str, field.shape)) + ".npy"
        np.save(self.scratch / name, np.ascontiguousarray(field.T))
        return f"--initial {name}"

    def command(self, options: str, threads: int) -> list[str]:
        simd = ["--simd", self.simd] if self.simd else []
        return [
            str(self.programs / "mepde"),
            "run",
            "--json",
            f"--threads={threads}",
            *simd,
            *shlex.split(options),
        ]

    def mepde(
        self, options: str, score: Score | None = None, threads: int = 1, repeats: int = 3
    ) -> Contender:
        def run() -> Timing:
            command = self.command(options + " --output end.npy" * bool(score), threads)
            best = min(
                (json.loads(self.output(*command)) for _ in range(repeats)), key=lambda run: run["seconds"]
            )
            error = score(np.load(self.scratch / "end.npy").T) if score else None
            return Timing("mepde", best["seconds"], prod(best["cells"]) * best["steps"], error)

        return run

    def peak_bytes(self, options: str, threads: int = 2, launcher: Sequence[str] = ()) -> int:
        """Of the largest process."""
        lines = self.output(
            *launcher, sys.executable, "-I", "-S", "-c", PEAK_MEMORY, *self.command(options, threads)
        )
        return max(int(line) for line in lines.splitlines() if line.isdigit())

    def peer(self, request: Request) -> Timing:
        threads = {f"{library}_NUM_THREADS": str(request.threads) for library in ("OMP", "NUMBA", "OPENBLAS")}
        folders = dict.fromkeys(["TMPDIR", "XDG_CACHE_HOME"], str(self.scratch))
        asked = json.dumps(asdict(request))
        self.output(sys.executable, "-m", "peers", asked, PYTHONPATH=str(HERE.parent), **threads, **folders)
        return Timing(request.peer, **json.loads((self.scratch / "timing.json").read_text()))

    def peers(self, names: str, request: Request, *, is_compiled: bool = False) -> list[Contender]:
        """Those that are compiled here run at each vector width."""
        kept = [name for name in names.split() if not {name, f"{request.case}:{name}"} & set(self.skipped)]
        if not kept:
            raise Failed(f"every peer of {request.case} is skipped; keep one of: {names}")
        widths = self.vector_bits if is_compiled else self.vector_bits[:1]
        return [
            partial(self.peer, replace(request, peer=name, vector_bits=bits))
            for name in kept
            for bits in widths
        ]

    def race(self, *contenders: Contender) -> list[Timing]:
        """They take turns, and each one's best counts."""
        rounds = [[contender() for contender in contenders] for _ in range(self.rounds)]
        return [min(timings, key=lambda timing: timing.seconds) for timings in zip(*rounds, strict=True)]

    @cached_property
    def library(self) -> dict[str, str]:
        """What `examples/in_process.rs` prints."""
        return dict(
            line.split(": ") for line in self.output(self.programs / "examples" / "in_process").splitlines()
        )
