import pytest
from reference_samples import RECORDS

import gndgraph
from helpers import source


@pytest.fixture(scope="session")
def gnd(tmp_path_factory):
    store = tmp_path_factory.mktemp("references") / "store"
    gndgraph.load(store, source(RECORDS))
    return store
