"""Bytes to sheets of cells and back, with one file for each format."""
