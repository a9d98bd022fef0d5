"""What the mouse does on the image."""
