"""Recipes, inspections, the cached pipeline, jobs, undo and batches: no Qt."""
