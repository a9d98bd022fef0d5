"""What the window shows of the open image, made in the background."""
