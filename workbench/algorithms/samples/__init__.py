"""Generated images whose defects are known."""
