"""The image, the tiles, and how they are drawn."""
