import json
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def command():
    """The `mepde` that the wheel installed."""
    return str(Path(sysconfig.get_path("scripts")) / "mepde")


@pytest.fixture
def program(command):
    def answer(*arguments):
        done = subprocess.run([command, *map(str, arguments), "--json"], capture_output=True, check=False)
        return json.loads(done.stdout)

    return answer


@pytest.fixture
def rng():
    return np.random.default_rng(1993)


def unaligned(values):
    array = np.zeros(values.nbytes + 1, np.uint8)[1:].view(values.dtype).reshape(values.shape)
    array[...] = values
    return array


LAYOUTS = {
    "fortran": lambda values: values.copy(order="F"),
    "strided": lambda values: np.repeat(values, 3, axis=-1)[..., ::3],
    "reversed": lambda values: np.flip(np.flip(values).copy()),
    "swapped": lambda values: values.astype(values.dtype.newbyteorder()),
    "unaligned": unaligned,
    "masked": lambda values: np.ma.array(values, copy=True),
    "list": lambda values: values.tolist(),
}


@pytest.fixture(params=LAYOUTS)
def layout(request):
    """Copies an array into another form."""
    return LAYOUTS[request.param]
