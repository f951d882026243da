"""Runs the Region page's tasks, and puts their results on the map."""
