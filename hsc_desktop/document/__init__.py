"""The stock being worked on, and its way to and from disk."""
