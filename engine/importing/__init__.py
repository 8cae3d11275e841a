"""Files in and out: sheets of cells, the tables found in them, and the workbooks that we write."""
