"""A ground profile from a survey."""
