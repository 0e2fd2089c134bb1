"""Gives a release's Python tests the values that they found on that release.

`python/recorded.json` has a list for each test, in the order of its calls of `same`.
"""

import json
import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pytest

# As in runner/tolerance.rs.
ROUNDING = 1e-12


def plain(value: Any) -> Any:
    """The value as JSON holds it. What JSON lacks, such as a `Fraction`, becomes its `repr`."""
    if isinstance(value, (np.ndarray, np.generic)):
        return plain(value.tolist())
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {repr(key): plain(item) for key, item in value.items()}
    return value if value is None or isinstance(value, (int, float, str)) else repr(value)


def compare(found: Any, released: Any, tolerance: float) -> None:
    assert type(found) is type(released), f"{found!r} was {released!r}"
    if isinstance(released, dict):
        assert found.keys() == released.keys()
        for key in released:
            compare(found[key], released[key], tolerance)
    elif isinstance(released, list):
        for pair in zip(found, released, strict=True):
            compare(pair[0], pair[1], tolerance)
    elif isinstance(released, float):
        assert found == pytest.approx(released, rel=tolerance, abs=tolerance, nan_ok=True)
    else:
        assert found == released


@pytest.fixture
def same(request: pytest.FixtureRequest) -> Iterator[Callable[..., None]]:
    """`same(*values, within=ROUNDING)` asserts that the values are the release's."""
    record = request.path.with_name("recorded.json")
    is_recording = "MEPDE_RECORD" in os.environ and not (record.parents[1] / "CHECKSUMS").exists()
    tests = json.loads(record.read_text()) if record.exists() else {}
    name = f"{request.path.stem}::{request.node.name}"
    calls = []

    def check(*values: Any, within: float = ROUNDING) -> None:
        calls.append(plain(values))
        if not is_recording:
            compare(calls[-1], tests[name][len(calls) - 1], within)

    yield check
    if is_recording:
        lines = [
            f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted({**tests, name: calls}.items())
        ]
        record.write_text("{\n" + ",\n".join(lines) + "\n}\n")
