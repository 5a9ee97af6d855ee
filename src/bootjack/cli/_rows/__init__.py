"""The rows of all the files: which are used, and what is doubtful about them."""
