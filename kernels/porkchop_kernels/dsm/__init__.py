"""The cheapest path between two states on given dates, with one impulse on the way."""
