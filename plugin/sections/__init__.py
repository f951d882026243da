"""The Sections page: keeps the study in the project, solves it in the background, and puts it on the map."""
