"""What a record means: its type and codes, numbers, times and links, and the link index."""
