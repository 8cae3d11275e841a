"""Changes to a table, each a function from the old inputs to the new."""
