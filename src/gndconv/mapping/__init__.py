"""Map PICA+ to MARC 21 and back, by the rows of the concordance. No I/O.

`to_marc` and `to_pica` walk through a record. `fields` has a module for each kind of field and
`subfields` one for each kind of value, each with the way to MARC beside the way back.
"""
