"""Results, and their tables."""
