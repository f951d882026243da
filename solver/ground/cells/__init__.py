"""The first cut: the infinite slope of the column under each cell."""
