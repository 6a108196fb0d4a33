"""Workers' threads share the classes of a scenario's tables, so none may be built on first use."""

from supplyshock.worlds import load
from supplyshock.worlds.inputs.specs import Spec


def test_every_table_is_built_when_it_is_imported():
    for example in ("serial-chain", "japan-2011", "tomlin-snyder-2007", "xu-2015"):
        load(example)
    kinds = [Spec]
    for kind in kinds:
        kinds += kind.__subclasses__()
    assert len(kinds) > 20
    assert [kind for kind in kinds if not kind.__pydantic_complete__] == []
