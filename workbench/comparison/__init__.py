"""Curves laid over one another, and their deviation from one of them."""
