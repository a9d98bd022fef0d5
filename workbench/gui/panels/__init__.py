"""Forms, lists and tables around the image."""
