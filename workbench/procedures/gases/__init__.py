"""Gases: four theories, each beside the reference and the measurements."""
