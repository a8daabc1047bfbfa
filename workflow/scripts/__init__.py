"""The programs that the rules start."""

import gc

gc.set_threshold(500_000)  # Their imports make many objects and little garbage.
