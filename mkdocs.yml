# `mkdocs serve` shows the manual, and `mkdocs build` writes it to site/. Install the extra `docs`.
site_name: supplyshock
strict: true
use_directory_urls: false
watch: [README.md]
exclude_docs: |
  tools/
  *.py

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # A web font would be fetched from elsewhere.
  palette: { primary: blue grey }
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

extra_css: [site.css]
hooks: [docs/tools/site.py]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/analyst.md
      - tutorials/researcher.md
  - Guides:
      - guides/planning-tables.md
      - guides/own-data.md
      - guides/explore.md
      - guides/stress.md
      - guides/harden.md
      - guides/experiments.md
      - guides/cluster.md
      - guides/reports.md
      - guides/custom-agents.md
  - The models:
      - limitations.md
      - worlds/network.md
      - worlds/operations.md
      - worlds/combined.md
      - worlds/market.md
      - worlds/advisory.md
      - worlds/contest.md
  - Reference:
      - glossary.md
      - reference/commands.md
      - reference/scenarios.md
      - reference/keys.md
      - reference/results.md
      - reference/api.md
      - reference/limits.md
      - upgrading.md
  - The project:
      - reproduction.md
      - speed.md
      - architecture.md
      - contributing.md
