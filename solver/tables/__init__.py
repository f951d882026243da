"""Tables as people keep them: any dialect in, one safe dialect out."""
