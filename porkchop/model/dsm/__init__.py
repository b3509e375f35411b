"""Paths with a deep-space manoeuvre: what is kept of one, and the search for the cheapest."""
