"""The global search for the critical slip surface."""
