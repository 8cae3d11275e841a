"""Survival from capture histories: the open models, and the stopover model, on one likelihood."""
