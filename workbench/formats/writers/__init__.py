"""One module for each kind of file that is written, and the atomic write under them all."""
