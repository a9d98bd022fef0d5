"""Counting grey levels, and what global methods read from the counts."""
