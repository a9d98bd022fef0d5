"""Compiled loops behind the scores."""
