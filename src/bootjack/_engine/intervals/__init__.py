"""From replicates to intervals and their cautions."""
