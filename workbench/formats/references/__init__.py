"""Reads references as people have them: pictures of masks and labels, and annotations."""
