"""What an import of site data would read."""
