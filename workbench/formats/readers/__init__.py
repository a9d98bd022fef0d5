"""One module for each image format. Each has `read(source) -> Stored`."""
