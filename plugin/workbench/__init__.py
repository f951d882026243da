"""The dock: its shared state, background jobs, and the Sections page with its layers and storage."""
