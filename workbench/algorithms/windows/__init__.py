"""Statistics of a moving window, for local methods and filters."""
