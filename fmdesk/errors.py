"""The errors that are meant for users to read."""


class Refused(Exception):
    """Something was not done, and nothing changed. The message names the cause in the user's words."""


class Cancelled(Exception):
    """The user stopped a long job."""
