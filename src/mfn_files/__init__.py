"""Files as people save them: YAML, tables and networks. It knows nothing of cascades.

This package is internal: its names may change in any release. Every refusal is an `InputError`
that names the file, the line or key, and the cause.
"""


class InputError(ValueError):
    """A scenario, file or argument cannot be used; the message says where and why."""

    __module__ = "mfn"  # where users meet it
