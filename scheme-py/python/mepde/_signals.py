"""A scheduler's SIGTERM, which would otherwise end Python with a run's work unsaved."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn


class _Terminated(SystemExit):
    """A run that is ended by any `SystemExit` saves its state first."""


def _terminate(*_: object) -> NoReturn:
    raise _Terminated(128 + signal.SIGTERM)


@contextmanager
def deferred_termination() -> Iterator[None]:
    """Lets SIGTERM end the process only after the run has saved. A handler of the caller's is left alone."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    except _Terminated:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)
        raise
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
