"""From anyone's sheets to an analysis's table."""
