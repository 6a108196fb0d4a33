"""Suppliers and competing firms after a disaster (MacKenzie, Barker and Santos 2014)."""
