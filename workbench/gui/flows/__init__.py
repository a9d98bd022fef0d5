"""Commands that involve files: each asks, works in the background, and reports."""
