"""What is handed on: map layers and their styles, the section figure, reports and drawings."""
