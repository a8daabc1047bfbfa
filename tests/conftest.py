import pytest

import mfn


@pytest.fixture
def read(tmp_path):
    """Write a scenario and the files beside it (name_csv becomes name.csv), and read it."""

    def write_and_read(scenario, **files):
        for name, content in (files | {"scenario_yaml": scenario}).items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / ".".join(name.rsplit("_", 1))).write_bytes(data)
        return mfn.Scenario.from_file(tmp_path / "scenario.yaml")

    return write_and_read
