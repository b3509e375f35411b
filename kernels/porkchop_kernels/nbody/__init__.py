"""The motion of a small body among the planets."""
