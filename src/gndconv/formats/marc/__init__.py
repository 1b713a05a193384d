"""The serializations of MARC 21."""
