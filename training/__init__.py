"""Makes the shipped network from generated radiographs alone. See docs/learning.md."""
