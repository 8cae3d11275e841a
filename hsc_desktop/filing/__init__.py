"""Opening, the import preview, saving and recovery."""
