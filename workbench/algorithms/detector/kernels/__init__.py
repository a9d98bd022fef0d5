"""Compiled loops of the detector."""
