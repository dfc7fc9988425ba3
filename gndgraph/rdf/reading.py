"""From N-Triples that hold whole records to one description for each."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from unicodedata import normalize

import pyoxigraph
from pyoxigraph import RdfFormat

from gndgraph import limits
from gndgraph.errors import excerpt
from gndgraph.rdf.description import BLANK, Description, Status, with_labels
from gndgraph.rdf.labels import Label, label_in
from gndgraph.rdf.terms import GNDO, RECORD_CLASSES, dcterms, dnbt, gg, gndo, literal, rdf, text_of
from gndgraph.rdf.triples import Triples
from gndgraph.tally import Tally

# Lines of this form are valid and canonical as they stand. Only the others need the parser, which is slower.
_IRI = r"<https?://[a-z0-9.-]++/[A-Za-z0-9/._~:-]*+(?:#[A-Za-z0-9._~-]*+)?>"
_NODE = rf"(?:{_IRI}|_:[A-Za-z0-9]++)"
_CHARACTERS = r'[^"\\\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]*+'
_LITERAL = rf'"{_CHARACTERS}(?:\\["\\]{_CHARACTERS})*+"(?:@[a-z]{{2,3}}(?:-[A-Za-z]{{4}})?|\^\^(?!\S+#string>){_IRI})?'
_OTHER_LINE = re.compile(rf"\n(?!{_NODE} {_IRI} (?:{_NODE}|{_LITERAL}) \.\n)([^\n]+)")
_SUBJECT_RUN = re.compile(r"^(\S++) .*+\n(?:\1 .*+\n)*+", re.MULTILINE)
_BLANK_OBJECT = re.compile(r"(_:(?<= _:)\S+) \.\n")  # starts with its rarest character, which is quick to find
_BLANK_TERM = re.compile(r"(?<=\n)_:\S+|(?<=> )_:\S+(?= \.\n)")
_OWN_LABEL = re.compile(r"_:(b[0-9a-f]{19})[0-9]+")
_BAD_LAST_IRI = re.compile(r"(\s*\S+\s+<[^<>]*>\s+)<(.*)>\s*\.\s*")
_CONTROL_ESCAPE = re.compile(r"\\(?:(\\)|[bf]|u00[01][0-9A-F]|uFFF[EF])")
_MODIFIED = re.compile(rf'{re.escape(dcterms.modified)} "([0-9T:-]{{10,19}})')
_MEMBERSHIP = re.compile(rf"^(\S+) {re.escape(gndo.memberOfTheFamily)} (\S+) \.\n", re.MULTILINE)
_LOWER_CASE_CHECK = re.compile(r'(?:/gnd/|#gndIdentifier> ")[0-9-]++x(?=[>/"])')
OTHER_ENTITY = "other entity"
SOMETHING_ELSE = "triples about something else"
_DAMAGE = "<urn:gndgraph:damage>"
_RECORD_SIGNS = (
    gg.recordType, gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily, dnbt.canonicalUri,
    dnbt.DeletedResource,
)  # fmt: skip


Adapt = Callable[[str, Triples], Triples]
"""Brings the plain triples of a record into the terms that shapes and views expect."""


def read_descriptions(
    data: bytes, file: str, line: int | None, tally: Tally, adapt: Adapt
) -> Iterator[Description | Label]:
    """Counts other entities and damaged records in the tally. `line` is None unless the text is the file's own."""
    text = _canonical(data, file, line, tally)
    runs: defaultdict[str, list[str]] = defaultdict(list)
    starts: dict[str, int] = {}
    for run in _SUBJECT_RUN.finditer(text):
        runs[run[1]].append(run[0])
        # A family's statement about its member is not where the member's own record starts.
        if run[1] not in starts and (gndo.memberOfTheFamily not in run[0] or _MEMBERSHIP.sub("", run[0])):
            starts[run[1]] = run.start()
    blocks = {subject: "".join(runs[subject]) for subject in starts | runs}
    memberships = _memberships(text, blocks) if gndo.memberOfTheFamily in text else {}

    used: set[str] = set()
    counted = 0
    for subject, block in blocks.items():
        if subject[0] != "<" or subject.endswith("/about>") or not block:
            continue
        if line and subject in starts:
            line, counted = line + text.count("\n", counted, starts[subject]), starts[subject]
        whole = block + memberships.get(subject, "") + blocks.get(subject[:-1] + "/about>", "")
        whole, nodes = _with_blank_nodes(whole, blocks, f"{file}:{line}" if line else file)
        used.update(nodes, (subject[:-1] + "/about>",))
        if _DAMAGE in whole:
            at, _, reason = text_of(whole.partition(_DAMAGE + " ")[2].partition(" .\n")[0]).partition(" ")
            tally.damage(file, int(at) or None, reason)
        elif _is_record(block):
            description = _description(subject[1:-1], whole, nodes, file, line, adapt)
            label = label_in(description.iri, description.triples) if rdf.type not in block else None
            yield label._replace(otherwise=description) if label and label.is_bare else description
        else:
            if label := label_in(subject[1:-1], Triples(_composed_lines(block))):
                yield label
            if GNDO in block and (rdf.type in block or gndo.gndIdentifier in block):
                tally.skipped_types[OTHER_ENTITY] += 1
            elif not (label and label.is_bare):
                tally.unmapped[SOMETHING_ELSE] += whole.count("\n")
    for subject, block in blocks.items():
        if subject not in used and (subject[0] != "<" or subject.endswith("/about>")) and block:
            if _DAMAGE in block:
                tally.damage(file, line, f"a statement about {subject} is no valid N-Triples")
            tally.unmapped[SOMETHING_ELSE] += block.count("\n")


def _is_record(block: str) -> bool:
    if any(sign in block for sign in _RECORD_SIGNS):
        return True
    # Some subjects have a person's class too, such as Spirits.
    return "#preferredNameForThe" not in block and any(f"{rdf.type} {name}" in block for name in RECORD_CLASSES)


def _canonical(data: bytes, file: str, line: int | None, tally: Tally) -> str:
    """The same lines in canonical form, and with the DNB's IRIs in https. A bad line becomes a damage mark."""
    text = "\n" + data.decode(errors="surrogateescape").replace("\r\n", "\n") + "\n"
    at, counted = line or 0, 1

    def parsed(match: re.Match[str]) -> str:
        nonlocal at, counted
        if line:
            at, counted = at + text.count("\n", counted, match.start(1)), match.start(1)
        statement = match[1]
        try:
            return "\n" + _parse(statement)
        except (SyntaxError, ValueError, MemoryError):
            pass
        if bad := _BAD_LAST_IRI.fullmatch(statement):
            try:
                as_text = _parse(f"{bad[1]}{literal(bad[2])} .")
            except (SyntaxError, ValueError):
                pass
            else:
                tally.note(file, at, f"{excerpt(bad[2])} is no valid IRI and is kept as text")
                return "\n" + as_text
        fault = (
            "is not valid UTF-8; try --encoding" if re.search("[\udc80-\udcff]", statement) else "is no valid statement"
        )
        reason = f"{excerpt(statement.split('> ')[-1])} {fault}"
        if subject := re.match(rf"\s*({_NODE})\s", statement):
            return f"\n{subject[1]} {_DAMAGE} {literal(f'{at} {reason}')} ."
        tally.damage(file, at, reason)
        return "\n"

    canonical = _OTHER_LINE.sub(parsed, text)[1:]
    if "<http://d-nb.info/" in canonical:
        canonical = re.sub(r'("(?:[^"\\\n]|\\.)*")|<http://(?=d-nb\.info/)', lambda m: m[1] or "<https://", canonical)
    if re.search("x(?<=[0-9-]x)", canonical):
        canonical = _LOWER_CASE_CHECK.sub(lambda match: match[0][:-1] + "X", canonical)
    return canonical


def _parse(statement: str) -> str:
    """One line in canonical form, without its graph name. Raises SyntaxError or ValueError."""
    quads = list(pyoxigraph.parse(statement.encode(), RdfFormat.N_QUADS))
    if not quads:
        return ""
    if len(quads) > 1 or isinstance(quads[0].object, pyoxigraph.Triple):
        raise ValueError(statement)
    # RDF/XML could not hold control characters.
    return _CONTROL_ESCAPE.sub(lambda match: match[0] if match[1] else "\ufffd", f"{quads[0].triple} .")


def _memberships(text: str, blocks: dict[str, str]) -> dict[str, str]:
    """A membership has the member as its subject, whichever record states it. Hands each to those that do."""
    stated: defaultdict[str, str] = defaultdict(str)
    for line, member, family in dict.fromkeys((match[0], match[1], match[2]) for match in _MEMBERSHIP.finditer(text)):
        if not _is_record(blocks.get(family, "")):
            continue

        def links(record: str, target: str) -> bool:
            relations = (blocks.get(node, "") for node in _BLANK_OBJECT.findall(blocks[record]))
            return any(f"{gg.target} {target} " in node and f'{gg.code} "mitg"' in node for node in relations)

        is_own_record = _is_record(blocks[member])
        if not is_own_record or links(family, member):
            stated[family] += line
            if not (is_own_record and links(member, family)):
                blocks[member] = blocks[member].replace(line, "")
    return stated


def _with_blank_nodes(text: str, blocks: dict[str, str], where: str) -> tuple[str, dict[str, None]]:
    nodes: dict[str, None] = {}
    level = _BLANK_OBJECT.findall(text) + re.findall(r"\n(_:\S+)", text)
    for _ in range(limits.NESTING + 1):
        if not (level := [node for node in dict.fromkeys(level) if node not in nodes]):
            return text, nodes
        nodes.update(dict.fromkeys(level))
        added = "".join([blocks.get(node, "") for node in level])
        text, level = text + added, _BLANK_OBJECT.findall(added)
    raise limits.too_deep(where)


def _composed(line: str) -> str:
    """Only text is normalized: an IRI in another form would be another IRI."""
    start, quote, rest = line.partition('"')
    return start + quote + normalize("NFC", rest)


def _composed_lines(text: str) -> str:
    return text if text.isascii() else "\n".join([x if x.isascii() else _composed(x) for x in text.split("\n")])


def _description(iri: str, text: str, nodes: dict[str, None], file: str, line: int | None, adapt: Adapt) -> Description:
    text = "\n".join(dict.fromkeys(_composed_lines(text).split("\n")))
    if gg.recordType not in text:
        text = adapt(f"<{iri}>", Triples(text))
    own = _OWN_LABEL.fullmatch(next(iter(nodes), ""))
    if own and all(node.startswith(own[1], 2) and node[22:].isdigit() for node in nodes):
        text = text.replace(f"_:{own[1]}", BLANK)
    else:
        labels = {node: f"{BLANK}{number}" for number, node in enumerate(nodes, 1)}
        text = _BLANK_TERM.sub(lambda match: labels.setdefault(match[0], f"{BLANK}{len(labels) + 1}"), text)

    status: Status = "live"
    if dnbt.DeletedResource in text:
        status = "deleted"
    elif dnbt.canonicalUri in text or (gg.changeCode in text and rdf.type not in text):
        status = "redirect"
    modified = _MODIFIED.search(text)
    return Description(iri, with_labels(text), status, modified[1] if modified else "", file, line)
