"""The sweep: sections down every hillside, picked, solved and mapped."""
