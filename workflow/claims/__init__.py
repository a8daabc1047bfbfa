"""The paper's claims, and the committed reference, as checks on the result tables."""
