"""The Calculator page: the hand methods, each with a sketch."""
