"""The two ways in which a well-formed call can fail."""


class InputError(ValueError):
    """A scenario, file or argument cannot be used; the message says where and why."""


class ConvergenceError(RuntimeError):
    """The recursion reached its round limit, so it has no answer to give."""
