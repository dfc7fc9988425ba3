"""The command reports by person, ends with a status that a CI can use, and honours decisions."""

import csv
import gzip
import io
import subprocess

import openpyxl
import pytest
from reference_samples import (
    DELETED,
    DOPPEL,
    HOLLBERG,
    RECORDS,
    REDLICH,
    RETIRED,
    SPLIT,
    URI,
    as_iso2709,
    checked,
    letter,
    pers_name,
    repaired,
    tei,
)

import gndgraph
from gndgraph.formats.rdf.terms import gndo
from helpers import (
    CASES,
    csv_rows,
    free_port,
    is_listening,
    json_lines,
    program,
    record,
    run,
    source,
    started,
    wait_for,
)

FOLDER = CASES / "references"
KEYS = "file line record field name number status gnd_id gnd_heading message fix gnd_candidates".split()  # noqa: SIM905


def test_one_wrong_number_in_many_letters_is_one_entry(gnd):
    letters = tei(
        "\n".join(letter(pers_name(f"Hollberg{' ' * (at % 2)}", RETIRED), f'when="18{at:02}"') for at in range(40))
    )
    done = run("references", "-", "--against", gnd, stdin=letters)
    assert done.stdout.count("retired") == 1
    assert "40 places: <stdin>:2, <stdin>:3, <stdin>:4, …" in done.stdout
    assert "40 references in 1 file = 40 retired" in done.stderr
    assert len(csv_rows(run("references", "-", "--against", gnd, "--format", "csv", stdin=letters).stdout)) == 40


def test_the_tables_have_the_keys_of_the_contract(gnd, tmp_path):
    command = "references", FOLDER / "table.csv", "--against", gnd
    assert [list(row) for row in json_lines(run(*command, "--format", "jsonl", "--all").stdout)] == [KEYS] * 4
    assert [list(row) for row in csv_rows(run(*command, "--format", "csv").stdout)] == [[*KEYS, "decision", "note"]] * 3
    run(*command, "-o", tmp_path / "report.xlsx", "--lang", "de")
    header, *rows = openpyxl.load_workbook(tmp_path / "report.xlsx").active.values
    assert (header[:2], len(rows)) == (("Datei", "Zeile"), 3)


def test_the_report_is_german_on_request(gnd):
    done = run("references", FOLDER / "letters.xml", "--against", gnd, "--lang", "de")
    assert f"der Datensatz wurde auf {HOLLBERG} umgelenkt" in done.stdout
    assert "1 Stelle: " in done.stdout
    assert "7 Verweise in 1 Datei" in done.stderr


@pytest.mark.parametrize(
    ("name", "number", "options", "status"),
    [
        ("Hollberg", HOLLBERG, [], 0),
        ("Hollberg", RETIRED, [], 1),
        ("Hollberg", RETIRED, ["--fail-on", "error"], 0),
        ("Felix Ortler", HOLLBERG, ["--fail-on", "error"], 1),
        ("Felix Ortler", HOLLBERG, ["--fail-on", "never"], 0),
        ("Ernst Redlich", None, [], 0),
        ("Ernst Redlich", None, ["--fail-on", "info"], 1),
        ("Hollberg", RETIRED, ["--fail-on", "error,retired"], 1),
        ("Hollberg", RETIRED, ["--fail-on", "retierd"], 2),
        ("Hollberg", RETIRED, ["--fail-on", ""], 2),
        ("Hollberg", RETIRED, ["--fix", "-"], 0),
        ("Hollberg", RETIRED, ["--diff"], 1),
        ("Hollberg", RETIRED, ["--changed-only"], 2),
    ],
)
def test_the_exit_status_tells_what_is_left(gnd, name, number, options, status):
    assert run("references", "-", "--against", gnd, *options, stdin=tei(pers_name(name, number))).returncode == status


def test_a_damaged_record_is_a_fault_at_any_level():
    done = run("references", "-", "--fail-on", "never", stdin=as_iso2709(["245 10$aT"]) * 2 + b"00")
    assert (done.returncode, "<stdin>:3: damaged record" in done.stderr) == (1, True)


def test_the_diff_shows_what_the_fix_writes(gnd, tmp_path):
    before, after = (f"700 1#$aRedlich, Ernst{years}$0(DE-588){REDLICH}" for years in ("", "$d1851-1922"))
    (titles := tmp_path / "titles.mrc.gz").write_bytes(gzip.compress(as_iso2709([], [before])))
    assert run("references", titles, "--against", gnd, "--diff").stdout.splitlines()[2:] == [
        "@@ -2 +2 @@ stale  t2  Redlich, Ernst", f"-{before}".replace("#", " "), f"+{after}".replace("#", " "),
    ]  # fmt: skip
    assert list(tmp_path.iterdir()) == [titles]
    done = run("references", titles, "--against", gnd, "--fix", tmp_path / "new.mrc.gz")
    assert gzip.decompress((tmp_path / "new.mrc.gz").read_bytes()) == as_iso2709([], [after])
    assert "1 place repaired, 0 left" in done.stderr


def test_a_report_may_lie_among_the_files_but_replaces_none(tmp_path):
    (table := tmp_path / "table.csv").write_text(f"Name;GND\nA;{REDLICH} \nB;1900031031\n")
    for name in ("report.csv", "report.xlsx", "report.csv"):
        assert "2 references in 1 file" in run("references", tmp_path, "-o", tmp_path / name).stderr
    assert [run("references", each, "-o", table).returncode for each in (tmp_path, table)] == [2, 2]


def test_the_function_reports_its_progress_and_writes_before_it_returns(gnd, tmp_path):
    shares = []
    files = gndgraph.Sources(FOLDER / "titles.xml", progress=lambda count, share: shares.append((count, share)))
    rows = gndgraph.references(files, gnd, fix=tmp_path / "new.xml")
    assert ((tmp_path / "new.xml").exists(), rows.counts.repaired, shares[-1]) == (True, 3, (12, 1))
    assert isinstance(next(rows), gndgraph.Reference)


def decided(gnd, path, text, answers):
    """Write the file, and return the path of its report with these decisions, saved as a spreadsheet would."""
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    rows = csv_rows(run("references", path, "--against", gnd, "--format", "csv").stdout)
    with (report := path.with_name("decided.csv")).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows([row | {"decision": answer} for row, answer in zip(rows, answers, strict=True)][::-1])
    return report


def test_decisions_link_and_relink_titles_and_are_carried_on(gnd, tmp_path):
    right, stale = (
        f"700 1#$aRedlich, Ernst$d1851-1922$0(DE-588){REDLICH}$4aut",
        f"700 1#$aRedlich, E.$0(DE-588){REDLICH}",
    )
    unlinked, split = "700 1#$aRedlich, Ernst$4aut", f"700 1#$aDoppel, Hans$d1801-1870$0(DE-588){SPLIT}"
    titles = [unlinked], [unlinked], [right.replace(REDLICH, HOLLBERG)], [split], [split], [stale]
    report = decided(gnd, path := tmp_path / "t.mrc", as_iso2709(*titles), ["ja", "", "yes", DOPPEL, "", "no"])
    assert repaired(path, gnd, decisions=report) == as_iso2709(
        [right], [unlinked], [right], [f"700 1#$aDoppel, Hans$d1830-1890$0(DE-588){DOPPEL}"], [split], [stale]
    )
    command = "references", path, "--against", gnd, "--decisions", report
    assert "stale" not in run(*command).stdout
    assert [row["decision"] for row in csv_rows(run(*command, "--format", "csv").stdout)] == [
        "ja",
        "",
        "yes",
        DOPPEL,
        "",
        "no",
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            tei("<persName n='1'>Ernst Redlich</persName>"),
            tei(f"<persName n='1' ref='{URI}{REDLICH}'>Ernst Redlich</persName>"),
        ),
        (
            tei('<rs type="person" ref="http://viaf.org/1">Ernst Redlich</rs>'),
            tei(f'<rs type="person" ref="http://viaf.org/1 {URI}{REDLICH}">Ernst Redlich</rs>'),
        ),
        (
            tei("<person>\n  <persName>Ernst Redlich</persName>\n</person>"),
            tei(f'<person>\n  <persName>Ernst Redlich</persName>\n  <idno type="gnd">{REDLICH}</idno>\n</person>'),
        ),
        (
            '<ead><persname normal="Redlich, Ernst"/></ead>',
            f'<ead><persname normal="Redlich, Ernst" source="GND" authfilenumber="{REDLICH}"/></ead>',
        ),
        (
            '<mods><name type="personal"><namePart>Redlich, Ernst</namePart></name></mods>',
            f'<mods><name type="personal" valueURI="{URI}{REDLICH}"><namePart>Redlich, Ernst</namePart></name></mods>',
        ),
        ("Nr;Name;GND\n;Ernst Redlich\n", f"Nr;Name;GND\n;Ernst Redlich;{REDLICH}\n"),
        (
            f"GND,Name\n,Ernst Redlich\n{URI}{HOLLBERG},Hollberg",
            f"GND,Name\n{URI}{REDLICH},Ernst Redlich\n{URI}{HOLLBERG},Hollberg",
        ),
        (tei(pers_name("Ernst Redlich", "19000")), tei(pers_name("Ernst Redlich", REDLICH))),
    ],
)
def test_a_name_is_linked_only_by_a_decision(gnd, tmp_path, before, after):
    report = decided(gnd, path := tmp_path / "file", before, ["x"])
    assert repaired(path, gnd).decode() == before
    assert repaired(path, gnd, decisions=report).decode() == after


def test_a_decision_fills_an_empty_cell_of_a_workbook(gnd, tmp_path):
    workbook = openpyxl.Workbook()
    for row in (("Name", "GND", "Ort"), ("Ernst Redlich", None, "Jena")):
        workbook.active.append(row)
    workbook.save(saved := io.BytesIO())
    report = decided(gnd, path := tmp_path / "t.xlsx", saved.getvalue(), ["x"])
    result = openpyxl.load_workbook(io.BytesIO(repaired(path, gnd, decisions=report)))
    assert list(result.active.values)[1] == ("Ernst Redlich", REDLICH, "Jena")


def test_one_decision_settles_a_name_in_all_letters(gnd, tmp_path):
    letters = tei("".join(f'<p xml:id="l{at}">{pers_name("Felix Ortler", REDLICH)}</p>' for at in range(3)))
    report = decided(gnd, path := tmp_path / "letters.xml", letters, ["", REDLICH, ""])
    done = run("references", path, "--against", gnd, "--decisions", report)
    assert (done.returncode, done.stdout, "3 places stay as they are" in done.stderr) == (0, "", True)
    path.write_text(letters.replace("Felix", "Franz"))
    done = run("references", path, "--against", gnd, "--decisions", report)
    assert (done.returncode, "no longer applies" in done.stderr) == (1, True)


def test_a_decision_for_a_name_spares_the_letters_of_a_namesake(tmp_path):
    gnd = tmp_path / "gnd.pica3"
    lives = {REDLICH: "548 1851$b1922$4datl", HOLLBERG: "548 1701$b1760$4datl"}
    gnd.write_text("".join(record(number, "Redlich, Ernst", life) for number, life in lives.items()))
    before, after = (
        tei(
            letter(pers_name("Ernst Redlich", number), 'when="1890"')
            + letter(pers_name("Ernst Redlich"), 'when="1740"')
        )
        for number in (None, REDLICH)
    )
    report = decided(gnd, path := tmp_path / "letters.xml", before, ["yes", ""])
    assert repaired(path, gnd, decisions=report).decode() == after
    assert "is not applied here" in checked(path, gnd, decisions=report)[1].message


def test_yes_without_a_candidate_renames_nobody(gnd, tmp_path):
    title = as_iso2709([f"700 1#$aOrtler, Felix$0(DE-588){REDLICH}"])
    report = decided(gnd, path := tmp_path / "t.mrc", title, ["yes"])
    assert (repaired(path, gnd, decisions=report), len(checked(path, gnd, decisions=report))) == (title, 1)


def test_a_decision_for_a_deleted_record_is_not_applied(gnd, tmp_path):
    report = decided(gnd, path := tmp_path / "letter.xml", text := tei(pers_name("Ernst Redlich")), [DELETED])
    assert repaired(path, gnd, decisions=report).decode() == text
    assert "is not applied" in checked(path, gnd, decisions=report)[0].message


@pytest.mark.slow
def test_an_endpoint_gives_the_answers_of_a_store(gnd, tmp_path):
    gndgraph.convert(source(RECORDS), graph := tmp_path / "graph.nt")
    with graph.open("a") as file:
        print(f'<{URI}4065105-8> {gndo.preferredNameForThePlaceOrGeographicName} "Weimar" .', file=file)
    port, server = free_port(), program("oxigraph")
    subprocess.run([server, "load", "-l", tmp_path / "db", "-f", graph], check=True, capture_output=True)
    with started(
        server, "serve-read-only", "-l", tmp_path / "db", "-b", f"127.0.0.1:{port}", stderr=subprocess.DEVNULL
    ):
        wait_for(lambda: is_listening(port))
        remote, local = (
            [
                (row["status"], row["gnd_id"], row["fix"])
                for row in json_lines(run("references", FOLDER, "--against", each, "--format", "jsonl").stdout)
            ]
            for each in (f"http://127.0.0.1:{port}/query", gnd)
        )
    assert remote == local != []


def test_the_german_text_has_german_statuses(gnd):
    done = run("references", "-", "--against", gnd, "--lang", "de", stdin=tei(pers_name("Hollberg", RETIRED)))
    assert (done.stdout.split()[0], "= 1 umgelenkt" in done.stderr) == ("umgelenkt", True)
