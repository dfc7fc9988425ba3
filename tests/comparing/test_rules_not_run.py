"""A rule that cannot run is not taken for one that found nothing."""

import io

import pytest

import gndgraph
from gndgraph.api.checking import write_report
from helpers import A, findings, record, source

DRAFT = "043 XA-DE\n100 Muster, Anna\n548 1801$b1870$4datl"
KNOWN = record(A, "Muster, Anna", "548 1801$b1870$4datl")


@pytest.mark.parametrize(
    ("select", "said"),
    [
        ("possible-duplicate", ["the rule possible-duplicate does not run, since it needs `validate --against`"]),
        ("country-code,email-address", ["the rule email-address does not run, since the profile rda lacks it"]),
        ("email-address", ["the profile rda has none of the chosen rules, so nothing is checked"]),
        ("record", []),
    ],
)
@pytest.mark.parametrize("command", [findings, lambda text, **rules: gndgraph.fix(source(text), io.BytesIO(), **rules)])
def test_a_named_rule_that_cannot_run_gets_a_notice(command, select, said, caplog):
    command(DRAFT, select=select)
    assert [each.message.partition(";")[0] for each in caplog.records] == said


def test_a_duplicate_is_resolved_only_if_the_draft_is_compared_again(tmp_path, caplog):
    report, rules = tmp_path / "known.csv", {"profile": "rda", "select": "possible-duplicate", "ignore": ()}
    assert write_report(source(DRAFT), report, "csv", complete=True, against=source(KNOWN), **rules).total == 1
    assert "does not run" not in caplog.text
    assert findings(DRAFT, baseline=report) == []
    other = source(record(A, "Anders, Bert"))
    assert [each.status for each in findings(DRAFT, baseline=report, against=other)] == ["resolved"]
