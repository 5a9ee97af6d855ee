"""Comparing tied samples by their percentiles, after Randolph and Seaver (2007)."""
