"""The kind of warning that the package gives."""


class RunWarning(UserWarning):
    """Something that may make a run's answer wrong. It names the cause, and the option that settles it."""
