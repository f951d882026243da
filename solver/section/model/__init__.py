"""A section as its file describes it, and the checks that it must pass."""
