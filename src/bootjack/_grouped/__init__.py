"""Any method over the groups of a long table."""
