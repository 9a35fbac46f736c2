"""The root of the errors that are meant for the user. Any other error is a defect, and is logged."""


class Refusal(ValueError):
    """Something cannot be done, and the message says why in the user's terms."""
