"""R's ways of resampling, and the result that holds their replicates."""
