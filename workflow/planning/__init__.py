"""From the config to the list of figures and the parts that they need, before any job starts."""

import os
from pathlib import Path

ROOT = Path(os.path.relpath(Path(__file__).parents[2]))
REFERENCE = ROOT / "figures" / "reference"
