"""What keeps a test at its level, or says that it may not be."""
