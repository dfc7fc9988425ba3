"""The reconciliation service. Each answer is held to what the JSON schemas of the protocol's version 0.2 demand."""

import json

import httpx
import pytest
from site_helpers import serving_here

from benchmarks.corpus import number
from helpers import PATIENCE, A, B, C, D, E, record, stub

WEIMAR, ANNAS = "4065105-8", ("Anna", "Anna Maria")
RECORDS = (
    record(
        A, "Goethe, Johann Wolfgang$cvon", "043 XA-DE", "375 m", "548 1749$b1832$4datl", "667 internal remark",
        "548 28.08.1749$b22.03.1832$4datx", "550 Schriftsteller$4berc", "550 <b>Jurist</b>$4beru", f"500 !{C}!$4bezf",
    )
    + stub(B, A)
    + record(C, "Wood, John", "550 Architekt$4berc", "375 m")
    + record(D, "Wood, John", "550 Maler$4berc")
    + record(E, "$PSchneider$lFamilie", "008 pif")
    + "".join(record(number(20 + n), f"Schneider, {ANNAS[n % 2]}", f"548 {1800 + n}$4datl") for n in range(60))
)  # fmt: skip
IN_WEIMAR = f"""002@ $0Tp1
007K $agnd$0{number(9)}
028A $dJohn$aWood
065R $9040651053$7Tg1$Agnd$0{WEIMAR}$aWeimar$4ortg
"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reconcile")
    (folder / "a.txt").write_text(RECORDS, encoding="utf-8")
    (folder / "b.txt").write_text(IN_WEIMAR, encoding="utf-8")
    with (
        serving_here(folder) as (_, address),
        httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False) as opened,
    ):
        yield opened


def has(thing, optional=(), **required):
    """The keys that it must have and those that it may have, each with its type."""
    assert {key: type(thing.get(key)) for key in required} == required
    assert all(type(thing[key]) is kind for key, kind in dict(optional).items() if key in thing)
    return True


def are_types(types):
    return all(has(each, id=str, name=str) for each in types)


def candidates(client, text, properties=(), **more):
    query = {"query": text, "properties": [{"pid": pid, "v": value} for pid, value in dict(properties).items()], **more}
    found = client.post("/reconcile", data={"queries": json.dumps({"q": query})}).json()["q"]["result"]
    for each in found:
        assert has(each, {"description": str, "match": bool}, id=str, name=str, score=int)
        assert are_types(each["type"])
    return found


def matched(*arguments, **more):
    return [each["id"] for each in candidates(*arguments, **more) if each["match"]]


def test_the_manifest_leads_to_each_service(client):
    manifest = client.get("/reconcile").json()
    assert has(manifest, versions=list, name=str, identifierSpace=str, schemaSpace=str)
    assert "0.2" in manifest["versions"] and are_types(manifest["defaultTypes"])
    assert has(manifest["preview"], url=str, width=int, height=int)
    for key in ("view", "preview"):
        assert "Goethe, Johann Wolfgang von" in client.get(manifest[key]["url"].replace("{{id}}", A)).text
    for kind, prefix in (("entity", "goe"), ("property", "birth"), ("type", "fam")):
        service = manifest["suggest"][kind]
        first = client.get(service["service_url"] + service["service_path"], params={"prefix": prefix}).json()[
            "result"
        ][0]
        assert has(first, {"description": str}, id=str, name=str) and are_types(first.get("notable", ()))
        flyout = client.get(
            service["flyout_service_url"] + service["flyout_service_path"].replace("${id}", first["id"])
        )
        assert has(flyout.json(), id=str, html=str) and first["name"] in flyout.json()["html"]
    for setting in manifest["extend"]["property_settings"]:
        assert has(setting, name=str, label=str, default={"number": int, "select": str}[setting["type"]])
        assert all(has(each, value=str, name=str) for each in setting.get("choices", ()))
    proposals = manifest["extend"]["propose_properties"]
    proposed = client.get(
        proposals["service_url"] + proposals["service_path"], params={"type": "Family", "limit": 3}
    ).json()
    assert (proposed["type"], proposed["limit"], len(proposed["properties"])) == ("Family", 3, 3)
    assert are_types(proposed["properties"]) and "dateOfBirth" not in str(proposed)


def test_a_preview_escapes_and_keeps_editorial_notes_back(client):
    page = client.get("/reconcile/preview", params={"id": B}).text
    assert ("&lt;b&gt;Jurist" in page, "* 1749-08-28" in page, "internal" in page) == (True, True, False)
    assert client.get("/reconcile/preview", params={"id": "nobody"}).status_code == 404


def test_a_bare_surname_or_a_namesake_is_no_match_whatever_the_limit(client):
    for text in ("Schneider", "John Wood", "Goet"):
        assert [each["match"] for each in candidates(client, text, limit=1)] == [False]


@pytest.mark.parametrize(
    ("text", "properties", "expected"),
    [
        ("Wolfgang Goethe", {"dateOfBirth": "28. August 1749"}, [A]),
        ("Johann Wolfgang Goethe", {"https://d-nb.info/standards/elementset/gnd#dateOfDeath": [1900]}, []),
        ("Johann Wolfgang Goethe", {"gender": {"id": "https://d-nb.info/standards/vocab/gnd/gender#female"}}, []),
        ("John Wood", {"professionOrOccupation": {"id": "4037215-7", "name": "Maler"}}, [D]),
        ("John Wood", {"placeOfBirth": {"id": WEIMAR}}, [number(9)]),
        ("John Wood", {"P19": "Weimar", "unknown": True}, [number(9)]),
        ("Anna Maria Schneider", {"dateOfBirth": 1859}, [number(79)]),
        ("", {"gndIdentifier": B}, [A]),
    ],
)
def test_properties(client, text, properties, expected):
    assert matched(client, text, properties) == expected


def test_types(client):
    assert [each["id"] for each in candidates(client, "Schneider", type="Family", limit=1)] == [E]
    assert matched(client, "Johann Wolfgang von Goethe", type=["Work", "DifferentiatedPerson"]) == [A]
    assert [candidates(client, text, type="CorporateBody") for text in ("Johann Wolfgang von Goethe", A)] == [[], []]


def test_suggestions_have_pages(client):
    pages = [
        client.get("/reconcile/suggest/entity", params={"prefix": "Schneider An", "cursor": at})
        for at in range(0, 70, 10)
    ]
    found = [each for page in pages for each in page.json()["result"]]
    assert sorted(each["id"] for each in found) == [number(20 + n) for n in range(60)]
    assert {each["description"] for each in found} == {f"{1800 + n}-" for n in range(60)}


def test_data_extension(client):
    keys = ("dateOfBirth", "placeOfBirth", "familialRelationship", "geographicAreaCode", "unknown")
    properties = [*({"id": key} for key in keys), {"id": "professionOrOccupation", "settings": {"limit": "1"}}]
    asked = {"ids": [B, number(9), "nobody"], "properties": properties}
    answer = client.post("/reconcile", data={"extend": json.dumps(asked)}).json()
    assert are_types(answer["meta"]) and [each["id"] for each in answer["meta"]] == [each["id"] for each in properties]
    assert list(answer["rows"][B].values()) == [
        [{"str": "1749-08-28"}], [], [{"id": C, "name": "Wood, John"}], [{"str": "Germany"}], [],
        [{"str": "Schriftsteller"}],
    ]  # fmt: skip
    assert answer["rows"][number(9)]["placeOfBirth"] == [{"id": WEIMAR, "name": "Weimar"}]
    assert list(answer["rows"]["nobody"].values()) == [[]] * 6


@pytest.mark.parametrize(
    ("form", "status"),
    [
        ({"extend": "[]"}, 400),
        ({"extend": '{"ids": [null], "properties": [{"settings": 1}]}'}, 200),
        (
            {"queries": '{"\\ud800": {"query": "\\ud800", "limit": NaN, "type": {}, "properties": [1, {"v": [{}]}]}}'},
            200,
        ),
        ({"queries": json.dumps({str(n): {} for n in range(201)})}, 413),
    ],
    ids=range(4),
)
def test_odd_requests(client, form, status):
    assert client.post("/reconcile", data=form).status_code == status
