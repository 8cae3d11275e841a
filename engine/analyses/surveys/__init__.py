"""Survey indices on their own: trends, power, and standardising from raw records."""
