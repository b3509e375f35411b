"""The data model: missions, lattices of dates, their cells, quantities and results."""
