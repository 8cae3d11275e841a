"""The biomass dynamic model (BDM) of Gibson and Olszewski (2013)."""
