"""What catch is safe: stocks carried forward, and the choices weighed."""
