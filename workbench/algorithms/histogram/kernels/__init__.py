"""Compiled loops over histograms."""
