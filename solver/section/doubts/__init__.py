"""What a section leaves out and real ground would have, each tried for its effect on the FS."""
