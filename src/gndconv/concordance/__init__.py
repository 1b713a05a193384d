"""Load and check the concordance tables and code lists."""

from gndconv.concordance.model import FieldSpec, Row
from gndconv.concordance.table import DEFAULT_PROFILE, Concordance, load, profiles

__all__ = ["DEFAULT_PROFILE", "Concordance", "FieldSpec", "Row", "load", "profiles"]
