"""Transfers between a low orbit of a planet and one of its moons."""
