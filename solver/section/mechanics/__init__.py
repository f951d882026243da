"""The methods of slices: from a batch of slices to each surface's FS."""
