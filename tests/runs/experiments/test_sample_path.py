import gc
import weakref

from supplyshock.agents import Firm
from supplyshock.runs import run, sample_path
from supplyshock.runs.experiments import sample_path as paths
from supplyshock.worlds import load


def test_a_path_with_too_many_rows_is_cut_and_says_so(monkeypatch):
    scenario = load("serial-chain", {"replications": 2})
    monkeypatch.setattr(paths, "_MOST_ROWS", 5 * 70)  # three stages and two links
    result = run(scenario)
    assert result.path.firms["period"].tolist() == list(range(1, 71))
    assert "cut to its first 70 periods" in " ".join(result.findings())
    whole = sample_path(scenario, periods=365)
    assert not whole.cut
    assert whole.firms.head(70).equals(result.path.firms)


def test_a_path_does_not_keep_its_model_alive():
    models = []

    class Witness(Firm):
        def choose_order(self, position, reorder_point, level):
            models.append(weakref.ref(self.model))
            return 0

    path = sample_path(load("serial-chain"), periods=2, agents={"store": Witness})
    gc.collect()
    assert (path.periods, models[0]()) == (2, None)
