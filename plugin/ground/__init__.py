"""The project's own ground model, and the controller of the page that edits it."""
