"""How any analysis of cells becomes rasters: its area, its tiles, and what is said of it."""
