"""The rasters, polygons and points that give the ground model's values, opened and checked."""
