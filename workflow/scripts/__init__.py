"""The programs that the rules start."""
