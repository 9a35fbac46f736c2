"""Oils: blending, and viscosity against temperature."""
