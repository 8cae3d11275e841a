"""The checks that reviewers ask of a fit. Each refits, keeps its numbers, and gives the checklist a line."""
