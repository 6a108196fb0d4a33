"""The HTML report, with its templates, styles and scripts in `assets/`."""
