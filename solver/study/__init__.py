"""The sections of one project: their lines, options, edits and remedies, the scenarios, and how all is stored."""
