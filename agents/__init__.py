"""Who decides: the four kinds of agent. Subclass one and override a decision method."""

from .base import Attacker, Defender, Firm, Supplier

__all__ = ["Attacker", "Defender", "Firm", "Supplier"]
