"""What every method shares: inputs, streams, statistics, intervals and results."""
