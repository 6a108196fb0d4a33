"""A network as two tables: a row of `nodes` for each stage, and a row of `links` for each link."""
