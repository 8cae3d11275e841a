"""Working out a model's inputs, by the methods of Gibson and Olszewski (2013)."""
