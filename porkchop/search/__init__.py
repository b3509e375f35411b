"""Searches for the best transfers: grids, launch periods, windows and surveys."""
