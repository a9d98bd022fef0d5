"""What a mask amounts to: indications, verdicts, limits exceeded and scores."""
