"""Maps of a whole region, from the column of ground under every cell."""
