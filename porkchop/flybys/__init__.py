"""The parts of `pc.tour` and `pc.tours`: the route, its lattice of dates, and the search."""
