import json

from gndconv.cli import options
from gndconv.concordance import load
from gndconv.views.avram import schema


def command(profile: options.Profile = None, concordance: options.OwnRows = None) -> None:
    """Print the PICA+ side of the concordance as an Avram schema."""
    print(json.dumps(schema(load(profile, concordance)), ensure_ascii=False, indent=2))
