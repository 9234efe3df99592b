"""The one error that bad input raises, and the channel for remarks."""

import logging

log = logging.getLogger("rsfradon")


class RadonError(ValueError):
    """Bad input. The message is one line that names the cause."""
