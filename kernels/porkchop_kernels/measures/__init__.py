"""Angles and distances of solved arcs: formulas for NumPy, and the same in vectorised loops."""
