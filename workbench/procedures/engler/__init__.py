"""Procedures of the Engler viscometer."""
