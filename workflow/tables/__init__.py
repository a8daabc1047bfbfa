"""A figure's tables, from the parts that `mfn` wrote. docs/tables.md describes the columns."""

SIZES = ["n_ab", "n_a", "n_b"]
ERRORS = ["se_ab", "se_a", "se_b"]
CRITICAL = ["p_ab", "p_a", "p_b"]
