"""What an import of any table would read."""
