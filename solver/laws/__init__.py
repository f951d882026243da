"""The weight, the pore pressure and the strength of the ground at a point. Cells and slices both ask these."""
