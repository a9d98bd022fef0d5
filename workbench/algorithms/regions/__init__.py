"""Which pixels of an image are inspected."""
