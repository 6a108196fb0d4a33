"""The local app of `supplyshock explore`. It calls the library, and holds no model logic."""
