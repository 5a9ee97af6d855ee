"""The standard error of a weighted mean, after Gatz and Smith (1995)."""
