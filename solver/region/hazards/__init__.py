"""The analyses of cells: the infinite slope, rain, storms, earthquakes and probability."""
