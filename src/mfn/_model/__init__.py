"""The model. Nothing in this package reads or writes a file.

Arrays of shape (2, N) hold layer A in row 0 and layer B in row 1, and `beta` is (β_A, β_B).
Final sizes always come in the order AB, A, B.
"""
