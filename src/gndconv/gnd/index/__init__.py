"""The link index: an SQLite file that knows the number, name and type behind each IDN."""
