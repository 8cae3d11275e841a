"""Figures: described once without Qt, then drawn."""
