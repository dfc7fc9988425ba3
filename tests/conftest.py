import pytest
from hypothesis import HealthCheck, settings

from benchmarks import corpus as made
from helpers import EXAMPLES, PATIENCE, A, B, C, D, E, missing, record, serving, stub
from samples import HOSTILE_NAME

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    if not made.REAL.exists():
        missing("the real records are absent; set GNDGRAPH_CORPUS to their folder")
    return made.CORPUS


@pytest.fixture(scope="session")
def records(corpus):
    return corpus / "records"


@pytest.fixture(scope="session")
def ten_thousand(corpus):
    return made.REAL


@pytest.fixture(scope="session")
def many(tmp_path_factory):
    """Enough records for several batches."""
    return made.write(tmp_path_factory.mktemp("many") / "many.dat", made.deep_ancestry(18_000))


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr("gndgraph.sources.reading.BATCH_RECORDS", 2)
    monkeypatch.setattr("gndgraph.validation.spanning.GROUP_RECORDS", 2)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of a running `serve`."""
    more = tmp_path_factory.mktemp("site") / "more.txt"
    more.write_text(
        record(
            A, HOSTILE_NAME, "500 !118540238!$4bezf$v<b>Vater</b>", "667 internal remark", "670 Homepage$ujavascript:x"
        )
        + stub(B, "118540238")
        + stub(C)
        + record(D, "Wood, John", "548 1704$b1754$4datl")
        + record(E, "Wood, John", "548 1728$b1782$4datl"),
        encoding="utf-8",
    )
    with serving(EXAMPLES, more, "--timeout", PATIENCE) as (_, address):
        yield address
