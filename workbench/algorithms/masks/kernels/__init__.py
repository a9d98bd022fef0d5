"""Compiled loops over masks."""
