"""Work on a finished mask: components, outlines, hand edits and overlays."""
