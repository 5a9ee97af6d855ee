"""Figures of results. These modules are imported only when one is asked for."""
