"""Build the link index from records."""
