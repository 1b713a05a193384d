"""Print pip constraints that hold each dependency at the oldest version that it may have."""

import re
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
    # Markers can go, since a constraint on a package that is not needed has no effect.
    if found := re.match(r"([\w.-]+)[^;]*?>=\s*([\w.]+)", requirement):
        print(f"{found[1]}=={found[2]}")
