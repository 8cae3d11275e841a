"""What every part of the window uses: colours, small widgets, background jobs, folders and the error log."""
