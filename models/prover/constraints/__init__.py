"""Must-link and cannot-link pairs, limits on size and number, and connected communities."""
