"""Who decides: the four kinds of agent. Subclass one and override a decision method."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
