import json

from gndconv.cli import options
from gndconv.concordance import load


def command(profile: options.Profile = None, concordance: options.Concordance = None) -> None:
    """Print the PICA+ side of the concordance as an Avram schema."""
    from gndconv.avram import schema

    print(json.dumps(schema(load(profile, concordance)), ensure_ascii=False, indent=2))
