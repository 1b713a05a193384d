"""Links and their expansions: the copy of the target's name that follows `$9`.

An expansion comes as subfields (DNB's dumps, GBV, K10plus), as PICA3 text in `$8` (WinIBW), or
not at all. `split_link` reads every form into a `Link`; `as_subfields` and `as_text` write the
dump's form and WinIBW's.
"""
