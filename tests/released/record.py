"""Records what a release's program does with a folder's command lines, or seals the folder.

Usage: record.py FOLDER PROGRAM, or record.py FOLDER --seal. It needs NumPy. README.md has the steps.
"""

import json
import math
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

# The error of a run with a source is measured against one with this many times the steps.
REFINEMENT = 64
# The outputs that are kept. Of pictures and pages, only the first bytes are.
FIELD_SUFFIXES = {".nc", ".nc4", ".cdf", ".netcdf", ".npy", ".csv", ".tsv", ".txt", ".dat", ".vtk"}
SIGNATURE_BYTES = 4
ROUTINE = re.compile(
    r"^ *(?:void|float|double|def|pub fn|pure \w+) +\w+(?<!_face)_(?:step|sweep|flux|weights)\(.*",
    re.MULTILINE,
)


def without(words: list[str], *options: str) -> list[str]:
    """The words, less these options and their values."""
    return [word for before, word in zip(["", *words], words) if not {before, word} & set(options)]


class Recorder:
    """Runs a program in a copy of a folder's files."""

    def __init__(self, program: Path, folder: Path, work: Path) -> None:
        self.program = program
        self.work = work
        shutil.copytree(folder / "files", work, dirs_exist_ok=True)
        (work / "new").mkdir()
        (work / "stored").mkdir()
        subprocess.run(["rustc", "--edition=2024", "driver.rs"], cwd=work, check=True)

    def answer(self, words: list[str]) -> tuple[int, Any]:
        done = subprocess.run(
            [self.program, "--json", *words], cwd=self.work, capture_output=True, check=False
        )
        return done.returncode, json.loads(done.stdout)

    def field(self, words: list[str]) -> Any:
        status, answer = self.answer([*without(words, "--output"), "--output", "field.npy"])
        assert status == 0, answer
        return np.load(self.work / "field.npy").astype(float)

    def error(self, words: list[str], answer: Any) -> float:
        finer = without(words, "--dt", "--courant", "--steps", "--time")
        finer += ["--dt", repr(answer["dt"] / REFINEMENT), "--time", repr(answer["time"])]
        return float(np.nanmax(np.abs(self.field(words) - self.field(finer))))

    def record(self, line: str) -> dict[str, Any]:
        words = shlex.split(line, comments=True)
        status, answer = self.answer(words)
        record = {"command": line, "status": status, "json": answer}
        if status != 0:
            print(f"status {status}: {line}\n    {answer.get('failure', 'a check failed')}")
            return record
        if words[0] == "run" and "--output" not in words:
            record["field"] = [None if math.isnan(value) else value for value in self.field(words).flat]
        if line.endswith("# with a source"):
            record["error"] = self.error(words, answer)
        # The runs above draw the line's picture again, so it is collected after them.
        for path in list((self.work / "new").iterdir()):
            if path.suffix in FIELD_SUFFIXES:
                path.rename(self.work / "stored" / path.name)
            else:
                record["starts"] = {path.name: list(path.read_bytes()[:SIGNATURE_BYTES])}
                path.unlink()
        if words[0] == "emit":
            record["routines"] = [routine.strip() for routine in ROUTINE.findall(answer["source"])]
        if words[0] == "completions":
            # It is long, and is not compared.
            answer["script"] = answer["script"][:40]
        return record


def record_commands(folder: Path, program: Path) -> None:
    shutil.rmtree(folder / "files/stored", ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix="mepde-") as work:
        recorder = Recorder(program, folder, Path(work))
        for commands in sorted(folder.glob("commands/*.txt")):
            lines = [line for line in commands.read_text().splitlines() if line and not line.startswith("#")]
            records = [json.dumps(recorder.record(line), separators=(",", ":")) + "\n" for line in lines]
            commands.with_suffix(".jsonl").write_text("".join(records))
        shutil.copytree(Path(work) / "stored", folder / "files/stored")


def seal(folder: Path) -> None:
    files = [path for path in sorted(folder.rglob("*")) if path.is_file() and "__pycache__" not in path.parts]
    lines = [f"{zlib.crc32(path.read_bytes()):08x} {path.relative_to(folder).as_posix()}\n" for path in files]
    (folder / "CHECKSUMS").write_text("".join(lines))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    if (folder / "CHECKSUMS").exists():
        sys.exit(f"{folder} is sealed; a new release gets a new folder")
    if sys.argv[2] == "--seal":
        seal(folder)
    else:
        record_commands(folder, Path(sys.argv[2]).resolve())


if __name__ == "__main__":
    main()
