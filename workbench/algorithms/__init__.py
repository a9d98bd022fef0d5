"""Arrays in, arrays and numbers out: no Qt, no files."""
