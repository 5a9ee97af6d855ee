"""Finds the compiled form of a user's function, by running a confined copy of it on stand-ins."""
