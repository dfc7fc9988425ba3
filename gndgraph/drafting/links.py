"""This module gives a draft its links: to other rows, and to the records, places and subjects of a source."""

from dataclasses import replace
from functools import cache

from gndgraph.drafting.codes import language_of_name
from gndgraph.drafting.entries import Entry
from gndgraph.drafting.families import FAMILY, family_in
from gndgraph.drafting.rows import KINSHIP, MEMBERSHIP, Rows
from gndgraph.drafting.variants import name_in
from gndgraph.drafting.written_names import read_name
from gndgraph.formats.records.families import is_family
from gndgraph.formats.records.model import Name, Record, Relation
from gndgraph.identifiers import has_valid_check_digit, iri_of, number_of, parse_number
from gndgraph.mapping.reverse import record_of
from gndgraph.matching.dates import life_in
from gndgraph.messages import Message
from gndgraph.store.index import Index
from gndgraph.store.link_targets import LinkTarget, LinkTargets, LinkTargetTables
from gndgraph.store.state import State

_MOST_YEARS_BETWEEN = 120


class Linker:
    def __init__(self, rows: Rows, index: Index | None) -> None:
        self._rows, self._index = rows, index
        has_targets = index and State(index.db).is_current(LinkTargetTables)  # a served store may be without them
        self._the_one = cache(LinkTargets(index.db).the_one) if index and has_targets else None

    def link(self, entry: Entry, identities: list[Entry]) -> None:
        """Give the record its 500, in place of any that it has, and link its other relations where that is safe."""
        record, facts = entry.record, entry.facts
        entry.links = []
        persons = [self._to_row(entry, each, "pseu" if _is_pseudonym(each) else "nawi") for each in identities]
        for column, code in (("real_name", "nawi"), ("pseudonyms", "pseu")):
            for text in facts.each(column):
                if not self._rows.named(text, entry):
                    persons += self._other_identity(entry, text, code)
        for column in (*KINSHIP, *MEMBERSHIP):
            for text in facts.each(column):
                entry.reasoning.follow(Message("drafting.why-kin" if column in KINSHIP else "drafting.why-member"))
                persons += self.relative(entry, text, column)
        others = [each for each in record.relations if each.field != "500"]
        record.relations = [*persons, *(each if each.linked else self._looked_up(each) for each in others)]

    def relative(self, entry: Entry, text: str, column: str) -> list[Relation]:
        """Return the 500 for a relative, family or member, or nothing if the cell is at fault."""
        code = "bezf" if column in KINSHIP else "mitg"
        if target := self._rows.named(text, entry):
            relation, gender = self._to_row(entry, target, code), "".join(target.record.genders)
        elif found := self._outside(entry, text, code, is_family=column == "family"):
            relation, gender = found
        else:
            return []
        role = KINSHIP[column][{"m": 0, "f": 1}.get(gender, 2)] if column in KINSHIP else ""
        relation.remarks = (role,) * bool(role)
        return [relation]

    def _other_identity(self, entry: Entry, text: str, code: str) -> list[Relation]:
        """Link to an identity that has a record in the source. Any other becomes a variant name."""
        if not (found := self._outside(entry, text, code)):
            return []
        relation = found[0]
        if relation.linked:
            entry.reasoning.remark(Message("drafting.link-back", name=relation.label or text))
            return [relation]
        assert relation.name
        variants, name = entry.record.variant_names, replace(relation.name, code=code)
        variants[:] = [*(each for each in variants if each.label != name.label), name]
        entry.reasoning.follow(Message("drafting.why-one-pseudonym"))
        if code == "pseu":
            entry.reasoning.remark(Message("drafting.pseudonym-needs-row", name=text))
        return []

    def _to_row(self, entry: Entry, target: Entry, code: str) -> Relation:
        if target.existing and (relation := self._to_record(target.existing[0], code, target.record)[0]).linked:
            if code in ("nawi", "pseu"):
                entry.reasoning.remark(Message("drafting.link-back", name=relation.label))
            return relation
        name = _name_of(target.record) or Name(personal_name=target.facts.name or "?")
        is_written = target.status == "drafted"
        entry.links += [target] * is_written
        return Relation(field="500", code=code, name=name, linked=is_written, to_family=target.is_family)

    def _outside(self, entry: Entry, text: str, code: str, *, is_family: bool = False) -> tuple[Relation, str] | None:
        """Return the 500 for a name or number that is no row, and the target's gender if the source has it."""
        if (number := parse_number(text)) and has_valid_check_digit(number):
            return self._to_record(iri_of(number), code)
        if fault := self._rows.fault(text, entry):
            entry.reasoning.ask(fault)
            return None
        if is_family:
            bare, qualifier = family_in(text)
            name = Name(personal_name=bare, addition=" : ".join(qualifier or [FAMILY]))
        else:
            name = name_in(text, language_of_name(entry.record.languages, entry.record.countries))
        relation = Relation(field="500", code=code, name=name, to_family=is_family)
        name.dates = "" if is_family else read_name(text, is_personal=False).years
        target = self._the_one("500", name.label, name.dates) if self._the_one else None
        if not target or not _are_contemporary(entry, target):
            return relation, ""
        entry.reasoning.remark(Message("drafting.linked-by-name", name=text, number=target.number or target.idn))
        is_in_source = self._index and target.number and self._index.known(iri_of(target.number))
        return self._to_record(iri_of(target.number), code) if is_in_source else (target.linking(relation), "")

    def _to_record(self, iri: str, code: str, like: Record | None = None) -> tuple[Relation, str]:
        iri = (self._index and self._index.resolve(iri)) or iri
        description = self._index.description(iri) if self._index else None
        target, number = record_of(description) if description else like or Record("", 0), number_of(iri) or ""
        relation = Relation(field="500", code=code, name=_name_of(target) or Name(), linked=bool(number), number=number)
        relation.idn, relation.to_family = target.idn or number * ("-" not in number), is_family(target)
        return relation, "".join(target.genders)

    def _looked_up(self, relation: Relation) -> Relation:
        target = self._the_one(relation.field, relation.label) if self._the_one else None
        return target.linking(relation) if target else relation


def _are_contemporary(entry: Entry, target: LinkTarget) -> bool:
    """Return False for a namesake from another age, who cannot be the relative that is meant."""
    lives = [next(filter(None, life_in(years)), None) for years in (entry.record.life_years, target.life_years)]
    return not (lives[0] and lives[1]) or lives[0].years_from(lives[1]) <= _MOST_YEARS_BETWEEN


def _is_pseudonym(entry: Entry) -> bool:
    return entry.record.entity_codes in (("pip",), ("pis",))


def _name_of(record: Record) -> Name | None:
    dates = "" if is_family(record) else record.life_years
    return replace(record.preferred_names[0], dates=dates) if record.preferred_names else None
