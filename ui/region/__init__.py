"""The dock's Region page."""
