"""The one reader of all commands: from a file as it was saved to columns of numbers and labels."""
