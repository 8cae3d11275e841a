"""Legacy Solver sheets: what model they hold, what answer they saved, and where they slip."""
