"""Crabs, the red knots that eat their eggs, and the harvest that best serves both."""
