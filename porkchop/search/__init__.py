"""The best transfers of a lattice: grids, launch periods, windows and surveys."""
