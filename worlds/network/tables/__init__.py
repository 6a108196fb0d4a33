"""A network from tables: `nodes` and `links`, or in `planning/` a company's five."""
