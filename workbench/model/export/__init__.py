"""The files that are made from a mask and its findings."""
