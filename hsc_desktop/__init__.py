"""The window and the command line. The arithmetic is all in `engine`."""
