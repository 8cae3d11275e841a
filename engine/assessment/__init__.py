"""A stock assessment in order: fit, uncertainty, advice and checks."""
