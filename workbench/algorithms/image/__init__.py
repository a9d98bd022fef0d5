"""The grey plane of an image: its bit depth, its scale and its colours."""
