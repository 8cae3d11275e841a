"""From files or tables in memory to a result."""
