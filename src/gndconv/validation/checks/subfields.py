"""Which subfields a field has, and how often. These checks see no values."""

from collections import Counter

from gndconv.concordance.model import ANY_CODE
from gndconv.formats.pica.pica3_line import SCRIPT_END
from gndconv.validation.checks.base import Clause, Flaw, Flaws
from gndconv.validation.parsed import Shape
from gndconv.validation.wording import Advice, advise


def forbidden(shape: Shape, clause: Clause) -> Flaws:
    """The rule's condition says in which records."""
    yield Flaw()


def known_subfield(shape: Shape, clause: Clause) -> Flaws:
    known = shape.spec.by_code
    if ANY_CODE not in known:
        for position, code in enumerate(shape.bound_codes):
            if code not in known:
                yield Flaw(position, _instead_of(code, shape))


def _instead_of(code: str, shape: Shape) -> Advice:
    spec, other = shape.spec, code.swapcase()
    if other in spec.by_code and (other not in shape.bound_codes or spec.allows(other, 2)):
        return advise("meant-code", code=f"${other}")
    known = " ".join(f"${each}" for each in spec.by_code)
    return advise("known-subfields", field=spec.name, codes=known)


def single_subfield(shape: Shape, clause: Clause) -> Flaws:
    spec = shape.spec
    title = spec.code_with("name-title")
    after_title = shape.codes.partition(title)[2] if title else ""
    for code, count in Counter(shape.codes).items():
        if not spec.allows(code, count, after_title.count(code)):
            yield Flaw(shape.codes.rindex(code), advise("keep-one"))


def once(shape: Shape, clause: Clause) -> Flaws:
    """The subfield stands only once, whatever its rows allow."""
    if shape.codes.count(clause.code) > 1:
        yield Flaw(shape.codes.rindex(clause.code))


def needs(shape: Shape, clause: Clause) -> Flaws:
    """The field, or the subfield that the rule names, needs one of those in the argument."""
    used = shape.codes + (shape.link_codes or "")
    if clause.code in shape.codes and set(clause.rule.argument).isdisjoint(used):
        yield Flaw()


def excludes(shape: Shape, clause: Clause) -> Flaws:
    """The subfield does not go with any of those in the argument."""
    used = shape.codes
    if clause.code in used and not set(clause.rule.argument).isdisjoint(used):
        yield Flaw(used.index(clause.code))


def named(shape: Shape, clause: Clause) -> Flaws:
    """A field needs a link, or one of the subfields in the argument."""
    if shape.link_codes is not None:
        return
    naming = set(clause.rule.argument).intersection(shape.codes)
    script_codes = {row.code for row in shape.spec.rows if row.marker == SCRIPT_END}
    if script_codes.isdisjoint(shape.codes):
        if not naming:
            yield Flaw()
    elif naming.isdisjoint(shape.spec.name_codes):  # A number has no script, so it will not do.
        yield Flaw(advice=advise("script-end"))
