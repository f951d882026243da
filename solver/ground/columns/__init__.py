"""The ground model laid on a DEM: its layers, soils and water under any places."""
