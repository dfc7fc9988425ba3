"""This module turns N-Triples that hold whole records into one description for each record."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from gndgraph.formats.rdf.canonical import DAMAGE, canonical, line_and_reason
from gndgraph.formats.rdf.description import BLANK, Description, Status, with_labels
from gndgraph.formats.rdf.target_labels import Label, OtherEntity, label_in
from gndgraph.formats.rdf.terms import (
    AGRELON,
    GNDO,
    RECORD_CLASSES,
    VOCABULARIES,
    dcterms,
    dnbt,
    gg,
    gndo,
    literal,
    rdf,
    text_of,
)
from gndgraph.formats.rdf.triples import Triple, join
from gndgraph.formats.records.text import NON_SORT_BEGIN, NON_SORT_END, clean
from gndgraph.messages import Message
from gndgraph.runtime import limits
from gndgraph.runtime.tally import Tally

_RENAMED = {
    gndo["hasRelation"]: gndo.hasRelationship,
    gndo["forname"]: gndo.forename,
    gndo["addition"]: gndo.nameAddition,
    gndo["relatedSubjecHeading"]: gndo.relatedSubjectHeading,
    gndo["broderTermGeneral"]: gndo.broaderTermGeneral,
    gndo["epithetGenericNameTitleOrTerritory"]: gndo.nameAddition,
    f"<{VOCABULARIES}Gender#": f"<{VOCABULARIES}gender#",
    "<https://id.loc.gov/vocabulary/iso639-2/": "<http://id.loc.gov/vocabulary/iso639-2/",
    "<https://d-nb.info/standards/elementset/agrelon.owl#": f"<{AGRELON}",
}
"""The keys are old terms or the starts of old terms, and the values are the current ones."""
_OLD_STARTS = tuple(_RENAMED)

OTHER_ENTITY = Message("rdf.other-entity")
SOMETHING_ELSE = Message("rdf.something-else")

_OWN_LABEL = re.compile(r"_:(b[0-9a-f]{19})[0-9]+")
_MOMENT = re.compile(r'"([0-9T:-]{10,19})')
_NAME_PREDICATE = re.compile("#[a-z]++(?:Name|(?<=name))>")
_MEMBER_OF = gndo.memberOfTheFamily
_RECORD_SIGNS = {
    gg.recordType: '"', gndo.preferredNameForThePerson: '"', gndo.preferredNameForTheFamily: '"',
    dnbt.canonicalUri: '<"',
}  # fmt: skip
"""These predicates mark a record if their object starts as given. Shapes and ontologies use them otherwise."""
_ABOUT_THE_RECORD = frozenset([DAMAGE, dcterms.modified, dnbt.canonicalUri, gg.changeCode, rdf.type])

BySubject = dict[str, list[Triple]]


Adapter = Callable[[str, list[Triple]], list[Triple]]
"""An adapter is given a record's IRI and triples, and returns them in the form that shapes and views expect."""


def read_descriptions(
    data: bytes, file: str, line: int | None, tally: Tally, adapter: Adapter
) -> Iterator[Description | Label | OtherEntity]:
    """Yield the records and labels, and count all else in the tally. `line` is None unless the text is the file's."""
    blocks, starts, stated_memberships = _blocks(canonical(data, file, line, tally))
    memberships = _memberships(stated_memberships, blocks)

    used: set[str] = set()
    first_line = line
    for subject in starts | blocks:
        block = blocks[subject]
        if subject[0] != "<" or subject.endswith("/about>") or not block:
            continue
        if first_line and subject in starts:
            line = first_line + starts[subject]
        about = subject[:-1] + "/about>"
        whole = block + memberships.get(subject, []) + blocks.get(about, [])
        nodes = _add_blank_nodes(whole, blocks, f"{file}:{line}" if line else file)
        used.update(nodes)
        used.add(about)
        administrative = [triple for triple in whole if triple[1] in _ABOUT_THE_RECORD]
        is_typed = any(triple[0] == subject and triple[1] == rdf.type for triple in administrative)
        if damages := [triple[2] for triple in administrative if triple[1] == DAMAGE]:
            tally.damage(file, *line_and_reason(damages[0]))
        elif _is_record(block):
            triples = adapter(subject, whole)
            text = with_labels(_with_numbered_nodes(triples, nodes))
            status, modified = _status(administrative), _last_change(administrative)
            description = Description(subject[1:-1], text, status, modified, file, line)
            label = None if is_typed else label_in(description.iri, triples)
            yield label._replace(otherwise=description) if label and label.is_bare else description
        else:
            if label := label_in(subject[1:-1], block):
                yield label._replace(modified=_last_change(administrative))
            if GNDO in join(block) and (is_typed or any(triple[1] == gndo.gndIdentifier for triple in block)):
                tally.skipped_types[OTHER_ENTITY] += 1
                yield OtherEntity(subject[1:-1], tuple(each[2] for each in block if each[1] == rdf.type))
            elif not (label and label.is_bare):
                tally.unmapped[SOMETHING_ELSE] += len(whole)
    for subject, block in blocks.items():
        if subject not in used and (subject[0] != "<" or subject.endswith("/about>")) and block:
            if any(triple[1] == DAMAGE for triple in block):
                tally.damage(file, line, Message("rdf.invalid-statement-about", subject=subject))
            # Sorting hands the DNB's node for a membership to the family too.
            if not _is_membership_node(block):
                tally.unmapped[SOMETHING_ELSE] += len(block)


def _blocks(text: str) -> tuple[BySubject, dict[str, int], list[Triple]]:
    """Return the triples by subject, the number of lines before each IRI's own statements, and all memberships."""
    blocks: BySubject = {}
    starts: dict[str, int] = {}
    memberships: list[Triple] = []
    terms: dict[str, str] = {}
    block: list[Triple] = []
    current, run_start, has_start = "", 0, False
    for at, line in enumerate(text.split("\n")):
        if not line:
            continue
        subject, predicate, value = line[:-2].split(" ", 2)
        if subject != current:
            current, run_start, has_start = subject, at, subject[0] == "_" or subject in starts
            block = blocks.setdefault(subject, [])
        predicate = terms.get(predicate) or terms.setdefault(predicate, _current_term(predicate))
        if value[0] != "_" and predicate != DAMAGE:
            value = terms.get(value) or terms.setdefault(value, _current_term(value))
        block.append((current, predicate, value))
        if predicate == _MEMBER_OF and value[0] != '"':
            memberships.append(block[-1])
        elif not has_start:  # a family's statement about its member is not where the member's own record starts
            starts[subject], has_start = run_start, True
    return blocks, starts, memberships


def _is_record(block: list[Triple]) -> bool:
    has_class = False
    for _, predicate, value in block:
        if predicate in _RECORD_SIGNS:
            if value[0] in _RECORD_SIGNS[predicate]:
                return True
        elif predicate == rdf.type:
            if value == dnbt.DeletedResource:
                return True
            has_class = has_class or value in RECORD_CLASSES
    # Some subjects have a person's class too, such as Spirits.
    return has_class and "#preferredNameForThe" not in join(block)


def _is_membership_node(block: list[Triple]) -> bool:
    """Return whether this is the DNB's node for a relation with mitg. An unlinked member would have a name."""
    text = join(block)
    return text[:1] == "_" and _MEMBER_OF in text and not _NAME_PREDICATE.search(text)


def _memberships(memberships: list[Triple], blocks: BySubject) -> BySubject:
    """Return the memberships that families state, by family. Their subject is always the member."""
    stated: defaultdict[str, list[Triple]] = defaultdict(list)
    moved: defaultdict[str, set[Triple]] = defaultdict(set)
    ends = {end for member, _, family in memberships for end in (member, family)}
    linked = {end: _linked_by_mitg(blocks[end], blocks) for end in ends if _is_record(blocks.get(end, []))}
    relations = {end for end in ends if end[0] == "_" and _is_membership_node(blocks.get(end, []))}
    for triple in dict.fromkeys(memberships):
        member, _, family = triple
        if family in linked and (member in linked[family] or not (member in linked or member in relations)):
            stated[family].append(triple)
            if family not in linked.get(member, ()):
                moved[member].add(triple)
    for member, triples in moved.items():
        blocks[member] = [each for each in blocks[member] if each not in triples]
    return dict(stated)


def _linked_by_mitg(block: list[Triple], blocks: BySubject) -> set[str]:
    nodes = [value for _, _, value in block if value[0] == "_" and (value, gg.code, '"mitg"') in blocks.get(value, ())]
    return {target for node in nodes for _, predicate, target in blocks[node] if predicate == gg.target}


def _add_blank_nodes(triples: list[Triple], blocks: BySubject, where: str) -> dict[str, None]:
    """Append the triples of the blank nodes that these triples lead to, and return those nodes."""
    nodes: dict[str, None] = {}
    level = [each[2] for each in triples if each[2][0] == "_"] + [each[0] for each in triples if each[0][0] == "_"]
    for _ in range(limits.NESTING + 1):
        added: list[Triple] = []
        known = len(nodes)
        for node in level:
            if node not in nodes:
                nodes[node] = None
                if node in blocks:
                    added += blocks[node]
        if len(nodes) == known:
            return nodes
        triples += added
        level = [each[2] for each in added if each[2][0] == "_"]
    raise limits.too_deep(where)


def _with_numbered_nodes(triples: list[Triple], nodes: dict[str, None]) -> str:
    """Return triples as text, with their blank nodes numbered. The nodes of our own output keep their numbers."""
    own = _OWN_LABEL.fullmatch(next(iter(nodes), ""))
    if own and all(node.startswith(own[1], 2) and node[22:].isdigit() for node in nodes):
        return join(triples).replace(f"_:{own[1]}", BLANK)
    labels = {node: f"{BLANK}{number}" for number, node in enumerate(nodes, 1)}
    lines = []
    for subject, predicate, value in triples:
        if subject[0] == "_":
            subject = labels.get(subject) or labels.setdefault(subject, f"{BLANK}{len(labels) + 1}")
        if value[0] == "_":
            value = labels.get(value) or labels.setdefault(value, f"{BLANK}{len(labels) + 1}")
        lines.append(f"{subject} {predicate} {value} .\n")
    return "".join(lines)


def _status(triples: list[Triple]) -> Status:
    if any(value == dnbt.DeletedResource for _, _, value in triples):
        return "deleted"
    predicates = {predicate for _, predicate, _ in triples}
    is_marked = gg.changeCode in predicates and rdf.type not in predicates
    return "redirect" if dnbt.canonicalUri in predicates or is_marked else "live"


def _last_change(triples: list[Triple]) -> str:
    moments = (_MOMENT.match(value) for _, predicate, value in triples if predicate == dcterms.modified)
    return next((moment[1] for moment in moments if moment), "")


def _current_term(term: str) -> str:
    """Return an IRI in its current spelling, or a literal cleaned like the text of a catalogue record."""
    if term[0] == "<":
        if term.startswith(_OLD_STARTS):
            old = next(each for each in _OLD_STARTS if term.startswith(each))
            return _RENAMED[old] + term[len(old) :]
        return term
    end = term.rindex('"')
    if "\\" in term or not term.isascii():
        text = text_of(term).replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")
    elif term[1] == " " or term[end - 1] == " " or "  " in term:
        text = term[1:end]
    else:
        return term
    return literal(clean(text)) + term[end + 1 :]
