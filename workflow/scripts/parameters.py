"""Write a figure's parameters, one key to a line."""

import json
from typing import Any

from . import job


def parameters(panels: dict[str, dict[str, Any]]) -> list[bytes]:
    def block(name: str, panel: dict[str, Any]) -> str:
        lines = (f"    {json.dumps(key)}: {json.dumps(value)}" for key, value in panel.items())
        return f"\n  {json.dumps(name)}: {{\n" + ",\n".join(lines) + "\n  }"

    return [("{" + ",".join(block(*item) for item in panels.items()) + "\n}\n").encode()]


if __name__ == "__main__":
    job.run(parameters)
