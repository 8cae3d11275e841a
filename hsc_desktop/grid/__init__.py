"""The editable table, and the clipboard."""
