"""Each analysis, declared once. Processing, the Region page and the command line are made from these."""
