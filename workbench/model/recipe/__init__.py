"""A recipe, its file, and the cached pipeline that runs it on an image."""
