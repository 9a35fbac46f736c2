"""The sublimation log."""
