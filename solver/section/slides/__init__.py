"""One slide, solved finely, and the result that holds it."""
