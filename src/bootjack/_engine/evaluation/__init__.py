"""A statistic bound to data: compiled, vectorized, or series by series."""
