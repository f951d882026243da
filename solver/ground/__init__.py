"""The ground model: its description, its file, and its columns and sections on a DEM."""
