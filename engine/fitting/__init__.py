"""Least squares for population models, one problem or a thousand at once."""
