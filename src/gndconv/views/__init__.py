"""Fields and records laid out for people, as tables of plain text."""
