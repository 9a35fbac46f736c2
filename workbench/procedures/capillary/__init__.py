"""The capillary viscometer's procedures."""
