"""How much one request may bring, and how much of it the page shows."""

MIB = 1 << 20

MAX_INPUT = 5 * MIB
"""In bytes, both as sent and once unpacked."""
MAX_REQUEST = MAX_INPUT + (1 << 14)
"""A form needs some room of its own around an input of the full size."""
MAX_RECEIVED = 32 * MIB
"""Up to here a body is received, so that its sender gets to hear why it is refused."""

MAX_RECORDS_SHOWN = 50
MAX_BYTES_SHOWN = MIB // 2
MAX_FIELDS_SHOWN = 3000
MAX_SUBFIELDS_SHOWN = 15_000
MAX_NOTES_SHOWN = 20
"""Findings about the input as a whole."""
