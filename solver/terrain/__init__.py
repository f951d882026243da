"""The DEM in true metres: heights, slopes, lines across it and the flow of water over it."""
