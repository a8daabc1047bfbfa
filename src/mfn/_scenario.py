"""The public handle on a checked scenario."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mfn_files.entry import Entry
from mfn_files.yaml_file import read_yaml

from ._keys import Reading, read_scenario


class Scenario:
    """A checked experiment. Make one with `from_file` or `from_dict`; both raise `InputError`."""

    def __init__(self, _reading: Reading) -> None:
        self._reading = _reading

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> "Scenario":
        """Read a YAML scenario. Paths in it are relative to the file."""
        return cls(read_scenario(read_yaml(Path(path))))

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> "Scenario":
        """The same keys as in a file. Paths are relative to the working directory."""
        return cls(read_scenario(Entry.of(mapping, "scenario", Path())))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was ignored or assumed while the data files were read."""
        return tuple(self._reading.notes)
