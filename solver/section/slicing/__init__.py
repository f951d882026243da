"""From a section and some slip surfaces to the loads and strengths of their slices."""
