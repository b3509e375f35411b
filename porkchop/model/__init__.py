"""What is flown and when: missions, lattices of dates, their cells, and results."""
