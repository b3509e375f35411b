"""Which runs of a tile's cells might win a search, found in single precision."""
