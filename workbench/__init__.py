"""Calibration Workbench. Its modules are internal; docs/files.md names the public surface."""

__version__ = "0.1.0"
