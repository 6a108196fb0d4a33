"""Where the manual's pages are, and how their blocks of code are found."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1]
ROOT = DOCS.parent

BLOCK = re.compile(r"^ *```(?P<language>\w*)(?P<options>.*)\n(?P<body>(?:.*\n)*?) *```$", re.M)
TITLE = re.compile(r'title="(.+?)"')
