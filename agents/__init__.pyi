from .base import Attacker as Attacker, Defender as Defender, Firm as Firm, Supplier as Supplier
