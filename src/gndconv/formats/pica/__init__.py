"""PICA3, and the serializations of PICA+."""
