"""R's `censboot`."""
