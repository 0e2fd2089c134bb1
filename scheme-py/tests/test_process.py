"""Signals, threads, forks and the command. Each endless call is in a child, so that a fault cannot hang the tests."""

import signal
import subprocess
import sys
import time

import mepde
import pytest

# A guard against a hang, not a measure of speed.
PATIENCE = 120

# Only a thread that runs while the call does can send the signal, so this tests the GIL too.
INTERRUPTED = """
import os, signal, sys, threading, time
import mepde, numpy as np

u = [1.0] + [0.0] * 998
stepper, transport = mepde.Stepper("order = 1", 999, 1, limiter="tvd"), mepde.Transport("order = 1", 999)

def interrupt():
    while not ({has_begun}):
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

start = time.process_time()
threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    print(u.index(1) == (stepper.steps + transport.steps) % 999, os.listdir())
"""

FORKED = """
import multiprocessing
import mepde, numpy as np

def work(_):
    u = np.sin(np.arange(2.0**17))
    mepde.Stepper("upwind5", u.shape, 0.5, threads=2).advance(u, 3)
    return mepde.run(u.reshape(256, -1), vy="x", steps=2, threads=2).max

expected = work(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map_async(work, [0]).get(60) == [expected])
"""


def python(script, folder):
    command = [sys.executable, "-c", script]
    return subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, text=True, timeout=PATIENCE, check=True
    ).stdout


@pytest.mark.parametrize(
    ("call", "has_begun"),
    [
        ("stepper.advance(u, 10**15)", "stepper.steps"),
        ("transport.step(u, [1], steps=10**15)", "transport.steps"),
        ("mepde.run(u, vx='2 + x', steps=10**11, output='a.nc')", "time.process_time() > start + 0.3"),
        ("[mepde.verify('order = 40') for _ in range(10**6)]", "time.process_time() > start + 0.3"),
    ],
)
def test_ctrl_c_stops_a_call_cleanly(call, has_begun, tmp_path):
    assert python(INTERRUPTED.format(call=call, has_begun=has_begun), tmp_path) == "True []\n"


def test_a_forked_worker_has_threads(tmp_path):
    assert python(FORKED, tmp_path) == "True\n"


def test_the_command_has_the_programs_statuses(command):
    def finished(*arguments):
        return subprocess.run(arguments, capture_output=True, text=True, check=False)

    assert finished(sys.executable, "-m", "mepde", "--version").stdout == f"mepde {mepde.__version__}\n"
    assert finished(command, "derive", "upwind5").stdout.rstrip() == str(mepde.derive("upwind5"))
    assert finished(command, "verify", "order = 1", "--order", "2").returncode == 1
    assert finished(command, "derive", "upwnd5").returncode == 2


@pytest.fixture(autouse=True)
def ctrl_c_is_heeded():
    """A shell's background job ignores it, and children would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def interrupt(arguments, folder, has_begun, number=signal.SIGINT):
    """The status and the errors of a command that gets a signal."""
    with subprocess.Popen(arguments, cwd=folder, stderr=subprocess.PIPE, text=True) as child:
        try:
            deadline = time.monotonic() + PATIENCE
            while not has_begun():
                assert child.poll() is None and time.monotonic() < deadline
                time.sleep(0.01)
            child.send_signal(number)
            return child.wait(PATIENCE), child.stderr.readline()
        finally:
            child.kill()


def test_ctrl_c_leaves_the_command_a_restart(command, tmp_path):
    options = [
        "--initial=x",
        "--cells=999",
        "--vx=2+x",
        "--steps=100000000000",
        "--every=1000000000",
        "--output=a.nc",
    ]
    status, errors = interrupt([command, "run", *options], tmp_path, lambda: any(tmp_path.iterdir()))
    assert status == 1 and "--restart" in errors


def test_sigterm_leaves_a_script_a_restart(tmp_path):
    script = "import mepde; mepde.run('x', cells=999, vx='2 + x', steps=10**11, output='a.npy')"
    arguments = [sys.executable, "-c", script]
    status, errors = interrupt(arguments, tmp_path, lambda: any(tmp_path.iterdir()), signal.SIGTERM)
    assert status == -signal.SIGTERM and "a.restart.nc" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["a.restart.nc"]


def test_ctrl_c_ends_another_command(command, tmp_path):
    # The audited program answers nothing, and ends when its parent does.
    silent = "import os, time\nparent = os.getppid()\nopen('begun', 'w')\nwhile os.getppid() == parent: time.sleep(0.01)"
    arguments = [command, "audit", "--", sys.executable, "-c", silent]
    assert interrupt(arguments, tmp_path, (tmp_path / "begun").exists) == (-signal.SIGINT, "")
