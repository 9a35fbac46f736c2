"""Theories of gases, in SI with temperatures in K, and the reference values to hold them against."""
