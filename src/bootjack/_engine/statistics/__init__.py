"""What is computed: the built-in statistics, and users' own."""
