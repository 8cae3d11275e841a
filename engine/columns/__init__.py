"""What each column of a yearly table is, judged from its numbers as well as its heading."""
