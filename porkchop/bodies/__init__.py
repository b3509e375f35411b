"""Positions of bodies, from ephemerides, orbits, tables and catalogues, behind one protocol."""
