"""Compiled loops over moving windows."""
