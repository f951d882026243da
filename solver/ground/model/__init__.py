"""The ground model as its file describes it, and the checks that it must pass."""
