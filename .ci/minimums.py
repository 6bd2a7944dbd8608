"""Print each dependency that declares a minimum, pinned to it, as a pip constraints file."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = [needs for name, needs in project["optional-dependencies"].items() if name != "lint"]
for requirement in (*project["dependencies"], *(r for needs in extras for r in needs)):
    if found := re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", requirement):
        print(f"{found[1]}=={found[2]}")
    elif requirement in project["dependencies"]:
        raise SystemExit(f"{requirement} declares no minimum")
