"""The two record types, `PicaRecord` and `pymarc.Record`, and what makes one fit to be written."""
