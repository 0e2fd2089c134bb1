"""Calls routines of emitted files in each language, with warnings as errors and every run-time check on."""

import runpy
import shutil
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def run(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, check=False)
    assert done.returncode == 0, f"{command}:\n{done.stdout[-2000:]}{done.stderr[:4000]}"
    return done.stdout


@dataclass(frozen=True)
class Source:
    """What `mepde emit` is asked for."""

    name: str
    declaration: str
    options: str = ""
    principal: str = "apply"
    """The routine that a MATLAB file is named for."""

    @property
    def single(self) -> bool:
        return "f32" in self.options


@dataclass(frozen=True)
class Call:
    source: Source
    routine: str
    inputs: Sequence[float | Array]
    outputs: Sequence[int] = ()
    """The length of each array that it fills. A function has none."""
    n: int | None = None
    """For a routine on lines."""
    work: int = 0
    """The length of the array that C and C++ lend to it."""

    @property
    def name(self) -> str:
        return f"{self.source.name}_{self.routine}"

    def arguments(self, number: Callable[[float], str], array: Callable[[str], str]) -> list[str]:
        return [
            array(", ".join(map(number, given.tolist()))) if isinstance(given, np.ndarray) else number(given)
            for given in self.inputs
        ]


Files = dict[Source, Path]


def numbers(text: str) -> Array:
    return np.array(text.split(), dtype=float)


def c_like(compiler: str, flags: str, files: Files, calls: Sequence[Call]) -> Array:
    text = "#include <stdio.h>\n" + "".join(f'#include "{path}"\n' for path in files.values())
    for k, call in enumerate(calls):
        real = "float" if call.source.single else "double"
        text += f"static void call{k}(void) {{\n"
        values = call.arguments(f"({real}){{!r}}".format, "[] = {{{}}}".format)
        text += "".join(f"const {real} in{i}{' = ' * (v[0] != '[')}{v};\n" for i, v in enumerate(values))
        lengths = [*call.outputs, *[call.work] * bool(call.work)]
        text += "".join(f"{real} out{i}[{length}];\n" for i, length in enumerate(lengths))
        names = [str(call.n)] * (call.n is not None) + [f"in{i}" for i in range(len(values))]
        called = f"{call.name}({', '.join(names + [f'out{i}' for i in range(len(lengths))])})"
        text += f"{called};\n" if lengths else f'printf("%.17g ", (double){called});\n'
        for i, length in enumerate(call.outputs):
            text += f'for (int j = 0; j < {length}; j++) printf("%.17g ", (double)out{i}[j]);\n'
        text += "}\n"
    text += "int main(void) {\n" + "".join(f"call{k}();\n" for k in range(len(calls))) + "}\n"
    Path(f"main_{compiler}.c").write_text(text)
    strict = "-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion -Werror"
    checked = "-fsanitize=address,undefined -fno-sanitize-recover=all"
    run(compiler, *f"{flags} {strict} {checked} main_{compiler}.c -lm -o main_{compiler}".split())
    return numbers(run(f"./main_{compiler}"))


def c(files: Files, calls: Sequence[Call]) -> Array:
    return c_like("gcc", "-std=c99 -Wmissing-prototypes", files, calls)


def cpp(files: Files, calls: Sequence[Call]) -> Array:
    return c_like("g++", "-std=c++14", files, calls)


def fortran(files: Files, calls: Sequence[Call]) -> Array:
    text = "".join(f'include "{path}"\n' for path in files.values())
    for k, call in enumerate(calls):
        kind = 4 if call.source.single else 8
        rounded = np.float32 if call.source.single else np.float64
        values = call.arguments(lambda x: f"&\n{float(rounded(x)):.17e}_{kind}", "[{}]".format)  # noqa: B023
        names = [str(call.n)] * (call.n is not None) + [f"in{i}" for i in range(len(values))]
        names += [f"out{i}" for i in range(len(call.outputs))]
        text += f"subroutine call{k}\nuse {call.source.name}, only: &\nroutine => {call.name}\n"
        text += "".join(
            f"real({kind}), parameter :: in{i}{'(*)' * (v[0] == '[')} = {v}\n" for i, v in enumerate(values)
        )
        text += "".join(f"real({kind}) :: out{i}({length})\n" for i, length in enumerate(call.outputs))
        called = f"routine({', '.join(names)})"
        printed = ", ".join(names[-len(call.outputs) :]) if call.outputs else called
        text += f"call {called}\n" * bool(call.outputs) + f"print '(es25.16e3)', {printed}\nend subroutine\n"
    Path("main.f90").write_text(text + "".join(f"call call{k}\n" for k in range(len(calls))) + "end\n")
    flags = "-std=f2008 -Wall -Wextra -pedantic -Werror -fcheck=all -ffpe-trap=invalid,zero,overflow"
    run("gfortran", *flags.split(), "main.f90", "-o", "main_fortran")
    return numbers(run("./main_fortran"))


def rust(files: Files, calls: Sequence[Call]) -> Array:
    text = "".join(f'#[path = "{path}"] mod m_{source.name.lower()};\n' for source, path in files.items())
    text += (
        'fn show<T: Copy + Into<f64>>(all: &[T]) { all.iter().for_each(|&x| println!("{:e}", x.into())) }\n'
    )
    for k, call in enumerate(calls):
        values = call.arguments(repr, ("[{}]" if call.n is None else "&[{}]").format)
        names = [f"out{i}" for i in range(len(call.outputs) or 1)]
        path = f"m_{call.source.name.lower()}::{call.name}"
        if call.n is not None:
            body = "".join(f"let mut out{i} = [0.0; {length}];" for i, length in enumerate(call.outputs))
            body += f"{path}({', '.join(values + [f'&mut {name}' for name in names])});"
        elif call.outputs:
            body = f"let {names[0] if len(names) == 1 else '(' + ', '.join(names) + ')'} = {path}({', '.join(values)});"
        else:
            body = f"let out0 = [{path}({', '.join(values)})];"
        text += f"fn call{k}() {{ {body} {''.join(f'show(&{name});' for name in names)} }}\n"
    Path("main.rs").write_text(
        text + "fn main() {" + "".join(f"call{k}();" for k in range(len(calls))) + "}\n"
    )
    run("rustc", "--edition", "2021", "-D", "warnings", "main.rs", "-o", "main_rust")
    return numbers(run("./main_rust"))


def python(files: Files, calls: Sequence[Call]) -> Array:
    modules = {source: runpy.run_path(str(path)) for source, path in files.items()}
    results = []
    for call in calls:
        result = modules[call.source][call.name](*call.inputs)
        for array in result if isinstance(result, tuple) else [result]:
            assert not call.outputs or array.dtype == (np.float32 if call.source.single else np.float64)
            results.append(np.ravel(array))
    return np.concatenate(results).astype(float)


def julia(files: Files, calls: Sequence[Call]) -> Array:
    text = "".join(f'include("{path}")\n' for path in files.values())
    text += "show_all(T, x::Number) = println(Float64(x::T))\nshow_all(T, all) = for x in all; show_all(T, x); end\n"
    for call in calls:
        real = "Float32" if call.source.single else "Float64"
        text += f"show_all({real}, {call.name}({', '.join(call.arguments(repr, f'{real}[{{}}]'.format))}))\n"
    Path("main.jl").write_text(text)
    flags = "--startup-file=no --depwarn=error --check-bounds=yes --compile=min -O0"
    return numbers(run("julia", *flags.split(), "main.jl"))


def matlab(files: Files, calls: Sequence[Call]) -> Array:
    # This makes Octave refuse its own additions to the language, when it reads a file.
    text = "warning('error', 'Octave:language-extension');\n"
    text += "".join(f"m_{source.name} = {path.stem}();\n" for source, path in files.items())
    text += "warning('off', 'Octave:language-extension');\n"
    for k, call in enumerate(calls):
        names = [f"out{i}" for i in range(len(call.outputs) or 1)]
        values = call.arguments(repr, ("[{}]" if k % 2 else "[{}].'").format)
        text += f"[{', '.join(names)}] = m_{call.source.name}.{call.routine}({', '.join(values)});\n"
        for name in names:
            text += f"assert(isa({name}, '{'single' if call.source.single else 'double'}')); fprintf('%.17g ', {name});\n"
    Path("main.m").write_text(text)
    return numbers(run("octave-cli", "--no-init-file", "--quiet", "main.m"))


@dataclass(frozen=True)
class Language:
    name: str
    extension: str
    program: str
    run: Callable[[Files, Sequence[Call]], Array]

    def emit(self, mepde: str, source: Source) -> Path:
        path = Path(f"{source.name}_{source.principal}.{self.extension}")
        options = ["--lang", self.name, "--name", source.name, "--output", str(path), *source.options.split()]
        run(mepde, "emit", source.declaration, *options)
        return path

    def results(self, mepde: str, calls: Sequence[Call]) -> list[Array]:
        """All that each call gives, end to end."""
        files = {source: self.emit(mepde, source) for source in dict.fromkeys(call.source for call in calls)}
        lengths = [sum(call.outputs) or 1 for call in calls]
        values = self.run(files, calls)
        assert len(values) == sum(lengths), self.name
        return np.split(values, np.cumsum(lengths)[:-1])


ALL = [
    Language("c", "c", "gcc", c),
    Language("cpp", "hpp", "g++", cpp),
    Language("fortran", "f90", "gfortran", fortran),
    Language("python", "py", "python3", python),
    Language("julia", "jl", "julia", julia),
    Language("matlab", "m", "octave-cli", matlab),
    Language("rust", "rs", "rustc", rust),
]


def installed() -> list[Language]:
    """Those that can be run here. Debian has no Julia, so only that may be missing."""
    missing = [language for language in ALL if not shutil.which(language.program)]
    for language in missing:
        assert language.name == "julia", f"{language.program} is needed to run {language.name}"
        print(f"NOT RUN: {language.name}, for there is no `{language.program}`")
    return [language for language in ALL if language not in missing]
