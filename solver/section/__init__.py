"""The method of slices on a two-dimensional section."""
