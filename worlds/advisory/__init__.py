"""A buyer that sees its supplier's threat level (Tomlin and Snyder 2007)."""
