"""What every room speaks in: table, cell, setting, analysis, result and message."""
