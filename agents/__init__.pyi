from .base import Attacker as Attacker, Defender as Defender, Firm as Firm, Supplier as Supplier
from .classes import compiled as compiled
