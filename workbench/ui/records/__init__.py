"""The Records tab, and the dialogs for the lab and for issuing."""
