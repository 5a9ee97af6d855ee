"""Variance components and tolerance bounds for random designs (Smith 2002)."""
