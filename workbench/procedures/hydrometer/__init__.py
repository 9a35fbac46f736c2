"""The full-immersion hydrometer's procedures."""
