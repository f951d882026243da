"""The Ground page: it edits the ground model in the form that its file has."""
