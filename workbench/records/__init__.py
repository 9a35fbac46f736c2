"""The lab's database."""
