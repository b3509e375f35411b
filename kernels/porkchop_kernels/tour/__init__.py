"""Tours with deep-space manoeuvres: rough ones grown on a calendar, and their optimisation."""
