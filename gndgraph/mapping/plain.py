"""This module reads plain GND triples, which have no catalogue layer, into the fields that they stand for."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache

from gndgraph.formats.rdf import terms
from gndgraph.formats.rdf.terms import dnbt, foaf, gg, gndo, iri_term, is_blank, is_literal, language_of, owl, text_of
from gndgraph.formats.rdf.triples import Nodes, Triples
from gndgraph.formats.records.marc import read_span
from gndgraph.formats.records.model import Date, Identifier, Name, Note, Record, Relation
from gndgraph.formats.vocabularies import words
from gndgraph.mapping import codes
from gndgraph.mapping.kinship import agrelon_name
from gndgraph.mapping.life import in_gnd_notation, life_dates
from gndgraph.mapping.link_labels import FIELDS, ROLES
from gndgraph.mapping.name_labels import name_from_label
from gndgraph.mapping.nodes import name_at, relation_to

_DAY = re.compile(r"[0-9X]\.[0-9X]{2}\.")
_FAMILY_NUMBER, _FAMILY_IDN = "4016397-0", "040163970"
"""The subject heading Familie has these numbers."""
_SCHEME = re.compile(r"\Ahttps?://(?:www\.)?")
_BASES = {scheme: _SCHEME.sub("", base) for scheme, base in codes.IDENTIFIER_IRIS.items()}


def read_plain(triples: Triples, graph: Nodes, subject: str, record: Record) -> None:
    _read_names(graph, subject, record)
    read_dates(triples, graph, subject, record)
    _read_relations(graph, subject, record)
    if codes.FAMILY_CODE in record.entity_codes and all(each.code != "obin" for each in record.relations):
        # The class of a family is in its 550 too. The DNB's RDF leaves that link out.
        family = Relation(field="550", code="obin", linked=True, number=_FAMILY_NUMBER, idn=_FAMILY_IDN)
        record.relations.append(replace(family, heading=(("main", "Familie"),)))
    for iri in map(without_scheme, graph.texts(subject, owl.sameAs)):
        for scheme, base in _BASES.items():
            if iri.startswith(base):
                record.identifiers.append(Identifier(scheme=scheme, value=iri.removeprefix(base)))
    for url in graph.texts(subject, foaf.page):
        record.notes.append(Note(field="670", texts=("Wikipedia",) * (".wikipedia.org/" in url), urls=(url,)))


def without_scheme(iri: str) -> str:
    return _SCHEME.sub("", iri) if iri.startswith("http") else iri


def _read_names(graph: Nodes, subject: str, record: Record) -> None:
    """Give the variant names their codes and languages, and read the names in the original script."""
    for name in (*record.preferred_names, *record.variant_names):
        if name.forename and not (name.surname or name.personal_name):
            name.personal_name, name.forename = name.forename, ""
    uncoded: defaultdict[str, list[Name]] = defaultdict(list)
    for name in record.variant_names:
        uncoded[name.label].append(name)
    untagged = {label: names.copy() for label, names in uncoded.items()}
    for value in graph.all(subject, gndo.variantNameForThePerson) + graph.all(subject, gndo.variantNameForTheFamily):
        if language_of(value):
            if untagged.get(text_of(value)):
                _tag(untagged[text_of(value)].pop(), value)
            else:
                record.variant_names.append(_name_of(graph, value))
    for code, predicate in codes.VARIANT_PROPERTIES.items():
        for value in graph.all(subject, predicate):
            name = _name_of(graph, value)
            if uncoded[name.label]:
                name = uncoded[name.label].pop()
            else:
                record.variant_names.append(name)
            name.code = code
    for value in graph.all(subject, gndo.originalScriptNameOfThePerson):
        record.other_names.append(_name_of(graph, value))
        record.other_names[-1].remarks = ("Original",)
    # The DNB has a node for each 400, also for two that differ only in what its RDF leaves out.
    record.variant_names = list({tuple(vars(name).values()): name for name in record.variant_names}.values())


def _name_of(graph: Nodes, value: str) -> Name:
    return name_at(graph, value) if is_blank(value) else _tag(name_from_label(text_of(value)), value)


def _tag(name: Name, value: str) -> Name:
    if tag := language_of(value):
        name.language, name.script = _language_and_script(tag)
    return name


@cache
def _language_and_script(tag: str) -> tuple[str, str]:
    """Return a language tag as ISO 639-2/B and ISO 15924. An unknown one, such as `gr`, gives nothing."""
    import langcodes

    if not langcodes.tag_is_valid(tag):
        return "", ""
    language = langcodes.Language.get(tag)
    return language.to_alpha3(variant="B") if language.language else "", language.script or ""


def read_dates(triples: Triples, graph: Nodes, subject: str, record: Record) -> None:
    """Add the 548 fields. Only one gets the code datl, unless the triples give two years of birth or of death."""
    life, dates = life_dates(triples, subject), record.dates
    birth, death = in_gnd_notation(life.born), in_gnd_notation(life.died)
    for at, code in enumerate(("datl", "datx")):
        if birth[at] or death[at]:
            dates.append(Date(start=birth[at], end=death[at], code=code))
    for predicate, part, chosen in ((gndo.dateOfBirth, "start", birth), (gndo.dateOfDeath, "end", death)):
        texts = filter(None, map(text_of, filter(is_literal, graph.all(subject, predicate))))
        for year, exact in sorted(set(map(in_gnd_notation, texts)) - {chosen}):
            if year != chosen[0] or (exact and not exact.startswith("XX")):
                dates.append(date := Date(code="datx" if year == chosen[0] else "datl"))
                setattr(date, part, exact if year == chosen[0] else year)

    vague: list[Date] = []
    for text in sorted(graph.texts(subject, gndo.dateOfBirthAndDeath)):
        year, exact = in_gnd_notation(text)
        vague += [Date(point=year, code="datl"), *[Date(point=exact, code="datx")] * bool(exact)]
    for text in sorted(graph.texts(subject, gndo.associatedDate)):
        is_life = text.startswith("ca. ") and codes.FAMILY_CODE not in record.entity_codes
        (vague if is_life else dates).append(replace(_span(text), code="datl" if is_life else "rela"))
    for date in vague:
        years = next((each for each in dates if each.code == "datl"), None)
        if years and not _DAY.search(date.text):  # the guides put further life dates into the remark
            years.remarks += (date.text,)
        else:
            dates.append(replace(date, code="datx") if years else date)
    for text in graph.texts(subject, gndo.periodOfActivity):
        dates.append(replace(_span(text), code="datz" if _DAY.search(text) and text[:4] != "ca. " else "datw"))
    dates += [Date(point=text, code="datu") for text in graph.texts(subject, gndo.udkCode)]


def _span(text: str) -> Date:
    """Parse a span of the DNB's RDF. Its ends may have hyphens of their own, as in `1870-01-02 - 1880`."""
    start, divider, end = text.partition(" - ")
    return Date(start=start, end=end) if divider and "-" in start[1:] and text[:4] != "ca. " else read_span(text)


def _read_relations(graph: Nodes, subject: str, record: Record) -> None:
    stated = graph.properties[subject]
    links = [(*FIELDS[each], value) for each, values in stated.items() if each in FIELDS for value in values]
    members = [each for each, its in graph.properties.items() if subject in its.get(gndo.memberOfTheFamily, ())]
    named = {graph.one(node, gg.target): node for node in graph.all(subject, gg.relation)}
    found: dict[tuple[str, str], Relation] = {}

    def add(field: str, code: str, target: str) -> Relation:
        if is_blank(target) and code in ("vbal", "them") and name_at(graph, target).label:
            field = "500"
        elif target in named and (graph.text(named[target], gg.field), code) in codes.RELATION_PROPERTIES:
            field = graph.text(named[target], gg.field)
        label = text_of(target) if is_literal(target) else graph.text(target, gndo.preferredName)
        relation = relation_to(graph, field, target, label or graph.text(named.get(target, ""), gg.label))
        relation.code = code
        record.relations.append(relation)
        return found.setdefault((code, target), relation)

    for link in [*links, *(("500", "mitg", member) for member in members)]:
        add(*link)
    for node in graph.all(subject, gndo.hasRelationship):
        remarks, period = graph.texts(node, gndo.functionOrRoleAsLiteral), graph.text(node, gndo.associatedDate)
        for predicate, targets in list(graph.properties[node].items()):
            for target in targets if predicate in FIELDS else ():
                if not is_literal(target) and (relation := found.get((FIELDS[predicate][1], target))):
                    relation.remarks += remarks
                    relation.period = relation.period or period
    for role, target in ((each, value) for each, values in stated.items() if each in ROLES for value in values):
        possible = ("bezf",) if ROLES[role] == "bezf" else ("bezb", "beza")
        relation = next((found[code, target] for code in possible if (code, target) in found), None)
        relation = relation or add("500", ROLES[role], target)
        if all(agrelon_name(relation.code, remark) != terms.local_name(role) for remark in relation.remarks):
            relation.remarks += (_role_words()[role],)
    successors = map(iri_term, graph.texts(subject, dnbt.canonicalUri))
    field = "689" if graph.all(subject, gg.split) else "682"
    record.successors = [relation_to(graph, field, successor, "") for successor in successors]


@cache
def _role_words() -> dict[str, str]:
    """Return a remark for each property of AgRelOn. A property does not tell the sex, so it is `Vater/Mutter`."""
    forms: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for word in (*words("Relative"), *words("Contact")):
        forms[iri_term(word.means)].setdefault(word.form, word.text)
    return {role: each.get("word") or "/".join(each.values()) for role, each in forms.items()}
