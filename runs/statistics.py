"""Means over replications, with their standard errors and 95% intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..worlds.interface import Column
from ..worlds.records import Floats


def summarize(columns: Sequence[Column], values: Floats) -> pd.DataFrame:
    """One row for each column of replications. Undefined values are left out of its mean."""
    table = pd.DataFrame(values)
    mean, se = table.mean().to_numpy(), table.sem().to_numpy()
    margin = stdtrit(np.asarray(table.count()) - 1, 0.975) * se
    return pd.DataFrame(columns).assign(mean=mean, se=se, low=mean - margin, high=mean + margin)
