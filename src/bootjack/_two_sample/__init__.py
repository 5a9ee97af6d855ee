"""Treatment against control, after Mudelsee and Alkio (2007)."""
