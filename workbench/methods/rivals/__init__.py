"""Other libraries' methods by name. Each is a function of the kind that a user writes."""
