"""Judges the top of a table: titles, names, units and row names."""
