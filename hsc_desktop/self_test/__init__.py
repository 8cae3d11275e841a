"""`hsc self-test`: proves an installation by working the real window."""
