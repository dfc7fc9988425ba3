"""From N-Triples that hold whole records to one description for each."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial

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
_BLANK_OBJECT = re.compile(r'(_:(?<=> _:)[^\s"]++) \.\n')  # starts with its rarest character, which is quick to find
_BLANK_TERM = re.compile(r'(_:(?:(?<=\n_:)\S++|(?<=> _:)[^\s"]++(?= \.\n)))')
_OWN_LABEL = re.compile(r"_:(b[0-9a-f]{19})[0-9]+")
_BAD_LAST_IRI = re.compile(r"(\s*\S+\s+<[^<>]*>\s+)<(.*)>\s*\.\s*")
_MODIFIED = re.compile(rf'{re.escape(dcterms.modified)} "([0-9T:-]{{10,19}})')
_MEMBERSHIP = re.compile(rf"^(\S+) {re.escape(gndo.memberOfTheFamily)} (\S+) \.\n", re.MULTILINE)
_LOWER_CASE_CHECK = re.compile(r'(?:/gnd/|#gndIdentifier> ")[0-9-]++x(?=[>/"])')
_UNDEFINED_KEY = re.compile(r"\S++ <([^:>]*+)> ")
"""JSON-LD passes over a key that its context does not define. The lenient parser makes a relative IRI of it."""
_GND_IRI = re.compile(r"<https?://d-nb\.info/[^<>]*+>")
_FORMAT_MARKS = re.compile(r"[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
OTHER_ENTITY = "other entity"
SOMETHING_ELSE = "triples about something else"
_DAMAGE = "<urn:gndgraph:damage>"
_RECORD_SIGNS = (
    *(f' {name} "' for name in (gg.recordType, gndo.preferredNameForThePerson, gndo.preferredNameForTheFamily)),
    f" {dnbt.canonicalUri} <", f' {dnbt.canonicalUri} "', f"{rdf.type} {dnbt.DeletedResource}",
)  # fmt: skip
"""With their neighbours, since shapes and ontologies speak of these terms too."""


Adapt = Callable[[str, Triples], Triples]
"""Cleans the text of a record, and brings plain triples into the terms that shapes and views expect."""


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
            label = label_in(description.iri, description.triples, Triples) if rdf.type not in block else None
            yield label._replace(otherwise=description) if label and label.is_bare else description
        else:
            if label := label_in(subject[1:-1], Triples(block), partial(adapt, subject)):
                yield label
            if GNDO in block and (rdf.type in block or gndo.gndIdentifier in block):
                tally.skipped_types[OTHER_ENTITY] += 1
            elif not (label and label.is_bare):
                tally.unmapped[SOMETHING_ELSE] += whole.count("\n")
    for subject, block in blocks.items():
        if subject not in used and (subject[0] != "<" or subject.endswith("/about>")) and block:
            if _DAMAGE in block:
                tally.damage(file, line, f"a statement about {subject} is no valid N-Triples")
            # Sorting hands the DNB's node for a membership to the family too.
            if not _is_membership_node(block):
                tally.unmapped[SOMETHING_ELSE] += block.count("\n")


def _is_record(block: str) -> bool:
    if any(sign in block for sign in _RECORD_SIGNS):
        return True
    # Some subjects have a person's class too, such as Spirits.
    return "#preferredNameForThe" not in block and any(f"{rdf.type} {name}" in block for name in RECORD_CLASSES)


def _is_membership_node(block: str) -> bool:
    """The DNB's node for a relation with mitg. A family's unlinked member has a name."""
    return block[:1] == "_" and gndo.memberOfTheFamily in block and not re.search("#[a-z]++(?:Name|(?<=name))>", block)


def _canonical(data: bytes, file: str, line: int | None, tally: Tally) -> str:
    """The same lines in canonical form, and with the DNB's IRIs in https. A bad line becomes a damage mark."""
    text = "\n" + data.decode(errors="surrogateescape").replace("\r\n", "\n") + "\n"
    at, counted = line or 0, 1

    def parsed(match: re.Match[str]) -> str:
        nonlocal at, counted
        if line:
            at, counted = at + text.count("\n", counted, match.start(1)), match.start(1)
        statement = match[1]
        if not statement.isascii():
            statement = _GND_IRI.sub(lambda iri: _FORMAT_MARKS.sub("", iri[0]), statement)
        try:
            return "\n" + _parse(statement)
        except (SyntaxError, ValueError, MemoryError):
            pass
        if not line and (key := _UNDEFINED_KEY.match(statement)):
            tally.unmapped[f"the undefined key {excerpt(key[1])}"] += 1
            return "\n"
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
    # The direction of a text is RDF 1.2, which few parsers take.
    return re.sub(r"--(?:ltr|rtl)\Z", "", str(quads[0].triple)) + " ."


def _memberships(text: str, blocks: dict[str, str]) -> dict[str, str]:
    """A membership has the member as its subject, whichever record states it. Hands each to those that do."""
    stated: defaultdict[str, list[str]] = defaultdict(list)
    given_away: defaultdict[str, set[str]] = defaultdict(set)
    is_record = cache(lambda subject: _is_record(blocks.get(subject, "")))
    is_relation = cache(lambda subject: _is_membership_node(blocks[subject]))

    @cache
    def linked(record: str) -> set[str]:
        relations = (Triples(blocks.get(node, "")) for node in _BLANK_OBJECT.findall(blocks[record]))
        return {target for node in relations if node.has(gg.code, '"mitg"') for target in node.values(gg.target)}

    for line, member, family in dict.fromkeys((match[0], match[1], match[2]) for match in _MEMBERSHIP.finditer(text)):
        if is_record(family) and (member in linked(family) or not (is_record(member) or is_relation(member))):
            stated[family].append(line)
            if not (is_record(member) and family in linked(member)):
                given_away[member].add(line)
    for member, lines in given_away.items():
        blocks[member] = "".join([f"{line}\n" for line in blocks[member].split("\n")[:-1] if f"{line}\n" not in lines])
    return {family: "".join(lines) for family, lines in stated.items()}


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


def _description(iri: str, text: str, nodes: dict[str, None], file: str, line: int | None, adapt: Adapt) -> Description:
    text = adapt(f"<{iri}>", Triples(text))
    own = _OWN_LABEL.fullmatch(next(iter(nodes), ""))
    if own and all(node.startswith(own[1], 2) and node[22:].isdigit() for node in nodes):
        text = text.replace(f"_:{own[1]}", BLANK)
    else:
        labels = {node: f"{BLANK}{number}" for number, node in enumerate(nodes, 1)}
        parts = _BLANK_TERM.split(text)
        parts[1::2] = [labels.get(node) or labels.setdefault(node, f"{BLANK}{len(labels) + 1}") for node in parts[1::2]]
        text = "".join(parts)

    status: Status = "live"
    if dnbt.DeletedResource in text:
        status = "deleted"
    elif dnbt.canonicalUri in text or (gg.changeCode in text and rdf.type not in text):
        status = "redirect"
    modified = _MODIFIED.search(text)
    return Description(iri, with_labels(text), status, modified[1] if modified else "", file, line)
