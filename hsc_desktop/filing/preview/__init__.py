"""The preview of an import: what was taken for what, and the means to change it."""
