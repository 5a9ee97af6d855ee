"""`method="auto"`: the best known interval for a statistic and its data."""
