"""Seeds, streams, and the ways of drawing resamples."""
