"""The two ways in which a well-formed call can fail."""

from mfn_files import InputError as InputError


class ConvergenceError(RuntimeError):
    """The recursion reached its round limit, so it has no answer to give."""
