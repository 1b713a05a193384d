"""The cataloguing rules in `concordance/rules.tsv`, and the checks that they name.

`rules` reads the table, `checks` has the functions that its rows name, `checklist` works out
which of them concern a field, and `validator` runs them over a record.
"""
