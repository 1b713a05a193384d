"""Map PICA+ to MARC 21 and back, by the rows of the concordance. No I/O.

Each module holds one kind of rule, with the way to MARC beside the way back. `registry` says
which rule name in the table means which class.
"""
