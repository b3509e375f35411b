"""Results as files and data frames, and saved grids read back."""
