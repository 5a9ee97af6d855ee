"""The tests of R's fdANOVA 0.1.2."""
