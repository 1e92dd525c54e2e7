"""Links into the find-a-colleague page, once it is published at a web address."""

import re
from urllib.parse import quote

from fmdesk.errors import Refused

_LONGEST_ADDRESS = 300  # A longer one makes a QR code too fine to scan from a desk placard.


def checked_address(text: str) -> str:
    """Return the page's address as it is stored, or "" for none. A link to a desk or person will do as well."""
    address = quote(text.strip().partition("#")[0], safe="%/:?&=@+,;$!*'()[]")
    if address and not re.match(r"(?i)https?://[^/?]", address):
        raise Refused(f"“{text}” is not a web address. It must begin with https:// or http://.")
    if len(address) > _LONGEST_ADDRESS:
        raise Refused(f"The web address is too long for a QR code: the limit is {_LONGEST_ADDRESS} characters.")
    return address


def place_link(address: str, space_id: str) -> str:
    """Return the link that opens a room or desk, with whoever is to sit there after the move."""
    return f"{address}#place={quote(space_id, safe='$')}&after"
