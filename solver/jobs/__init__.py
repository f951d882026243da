"""Running one job on many tiles or sections, on threads or on a cluster. It knows nothing of slopes."""
