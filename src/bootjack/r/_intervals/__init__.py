"""R's confidence intervals."""
