"""The stock being worked on, and its history of changes."""
