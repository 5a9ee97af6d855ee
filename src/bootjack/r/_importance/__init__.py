"""Importance resampling (Davison and Hinkley 1997, section 9.4)."""
