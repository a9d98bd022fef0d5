"""Numbers from a mask: sizes of indications, limits, scores and profiles."""
