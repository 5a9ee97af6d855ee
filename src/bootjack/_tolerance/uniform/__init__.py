"""The default bound for a design."""
