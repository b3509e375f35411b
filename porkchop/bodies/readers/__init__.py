"""Readers of the text files that JPL, the Minor Planet Center and people write."""
