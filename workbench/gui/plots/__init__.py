"""The histogram and the other plots."""
