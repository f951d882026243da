"""The Sections page: the plot, its tools, the panels beside it, and the tools that work on the map."""
