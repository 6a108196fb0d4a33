"""A world's model of shortfalls, brought into line with what the simulator found."""

import numpy as np

from ....core.records import Floats
from ....worlds.base.hardening import ShortfallModel
from .descent import Cuts, Iterate, LossFunctions

# Within this factor a harm is only scaled. Beyond it, the shock's strength is fitted.
_CLOSE = 1.25
_STRONGEST, _HALVINGS = 4.0, 9
_MOST_CUTS = 400


class FittedModel:
    """Gives the simulator's losses at the plan that it was last fitted to."""

    def __init__(self, model: ShortfallModel, shocks: int) -> None:
        self.model, self.strength = model, np.ones(shocks)
        self._scale, self._offset = np.ones(shocks), np.zeros(shocks)
        self._last: tuple[Floats, Floats, object] | None = None
        self.functions = LossFunctions(self.losses, self._cuts, _MOST_CUTS)

    def fit(self, cover: Floats, harms: Floats, losses: Floats) -> None:
        """`losses` also hold what the model leaves out of `harms`, such as saved holding cost."""
        own = self.model.harms(cover, self.strength)[0]
        is_off = (own > _CLOSE * harms) | (harms > _CLOSE * own)
        if is_off.any():
            low, high = np.zeros(len(own)), np.full(len(own), _STRONGEST)
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                is_over = self.model.harms(cover, middle * is_off)[0] > harms
                low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
            self.strength = np.where(is_off, np.where(harms > 0, high, low), self.strength)
            own = self.model.harms(cover, self.strength)[0]
        ratios = np.divide(harms, own, out=self._scale.copy(), where=(own > 0) & (harms > 0))
        self._scale = np.clip(ratios, 1 / _CLOSE**2, _CLOSE**2)
        self._offset, self._last = losses - self._scale * own, None

    def losses(self, cover: Floats) -> Floats:
        harms, slopes = self.model.harms(cover, self.strength)
        self._last = cover, self._scale * harms + self._offset, slopes
        return self._last[1]

    def _cuts(self, point: Iterate, which: np.ndarray) -> Cuts:
        if self._last is None or self._last[0] is not point.cover:
            self.losses(point.cover)
        slopes = self._last[2][which].multiply(self._scale[which, None]).tocsr()  # type: ignore
        return Cuts(which, point.losses[which] - slopes @ point.cover, slopes)
