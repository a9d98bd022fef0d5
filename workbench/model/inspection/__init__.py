"""The saved state of the work: what it holds, its commands, undo and its file."""
