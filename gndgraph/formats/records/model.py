"""This module is the model of a GND record, whatever format it came in.

Values stay as the cataloguer entered them, right or wrong. Where a field needs a short name, it is the
PICA3 number, which cataloguers of all systems understand.
"""

import re
from dataclasses import dataclass, field

PERSON_TYPES = ("Tp", "Tn")
GND_TYPES = (*PERSON_TYPES, "Tb", "Tf", "Tg", "Ts", "Tu")
FAMILY_CODE = "pif"
SPLIT_CODES = ("s", "p", "g")
"""With these codes, 010 marks a split: without a redirect, with one, and with a partial one."""

OLD_FILES = {"gnd": "DE-588", "pnd": "DE-588a", "gkd": "DE-588b", "swd": "DE-588c", "dma": "DE-101c"}
"""The GND and each authority file that was merged into it have an ISIL."""

Subfields = list[tuple[str, str]]
RawField = tuple[str, Subfields, int]
"""A field as it was read is its tag, its cleaned subfields, and its line."""

Heading = tuple[tuple[str, str], ...]
"""The name of anything but a person is a row of (role, text). The roles are the keys of `_HEADING_PUNCTUATION`."""

_SECOND_CIRCA = re.compile(r"ca\. (([Cc]a[. ]|[Cc]irca ) *)+")
_HEADING_PUNCTUATION = {
    "creator": "{}:",
    "main": " {}",
    "unit": ". {}",
    "part": ". {}",
    "addition": " ({})",
    "numbering": ", {}",
    "date": ", {}",
    "place": ", {}",
    "region": ", {}",
    "detail": ", {}",
    "subdivision": " / {}",
}


def with_one_circa(text: str) -> str:
    """Return a date without the second `ca.` that it gets if the cataloguer has typed one into 548 `$d`."""
    return _SECOND_CIRCA.sub("ca. ", text) if "ca. " in text else text


def heading_label(heading: Heading) -> str:
    if len(heading) == 1:
        return heading[0][1]
    return "".join(_HEADING_PUNCTUATION[role].format(text) for role, text in heading).lstrip(" ,./")


@dataclass(kw_only=True)
class Field:
    """Names, dates and relations have these subfields in common."""

    line: int = 0
    code: str = ""
    period: str = ""
    remarks: tuple[str, ...] = ()
    institutions: tuple[str, ...] = ()
    contexts: tuple[str, ...] = ()
    display_flag: str = ""
    mo_flag: str = ""


@dataclass(kw_only=True)
class Name(Field):
    """The name of a person or family is a 100, 400 or 700, or the target of a 500."""

    surname: str = ""
    forename: str = ""
    personal_name: str = ""
    prefix: str = ""
    numbering: str = ""
    addition: str = ""
    further_additions: tuple[str, ...] = ()
    subdivisions: tuple[str, ...] = ()
    dates: str = ""
    script: str = ""
    language: str = ""
    # A 700 may say where in another authority file the name stands.
    authority: str = ""
    authority_number: str = ""
    vocabulary: str = ""
    urls: tuple[str, ...] = ()

    @property
    def without_addition(self) -> str:
        text = f"{self.surname}, {self.forename}" if self.forename else self.surname
        if self.personal_name:
            text = f"{self.personal_name} {text}" if text else self.personal_name
        if self.prefix:
            text = f"{text} {self.prefix}"
        if self.numbering:
            text = f"{text} {self.numbering}"
        return text.lstrip()

    @property
    def label(self) -> str:
        """Return the name as the DNB's RDF writes it, without dates."""
        text = self.without_addition
        return f"{text}, {self.addition}" if text and self.addition else text or self.addition


@dataclass(kw_only=True)
class Date(Field):
    """A 548 is a span, a point in time, or an approximate date in words."""

    start: str = ""
    end: str = ""
    point: str = ""
    approximate: str = ""

    @property
    def text(self) -> str:
        """Return the date in one string, as MARC 21 and access points give it."""
        needs_hyphen = self.end or (self.start and "-" not in self.start)
        span = f"{self.start}-{self.end}" if needs_hyphen else self.start
        if not (self.point or self.approximate):
            return span
        return ", ".join(filter(None, (span, self.point, self.approximate and f"ca. {self.approximate}")))


@dataclass(kw_only=True)
class Relation(Field):
    """A relation is a 500, 510, 511, 530, 550 or 551, or the target of a redirect or split (682, 689)."""

    field: str
    linked: bool = False
    number: str = ""
    idn: str = ""
    other_numbers: tuple[str, ...] = ()
    """The target's numbers in other catalogues are written like `Record.control_number`."""
    name: Name | None = None
    heading: Heading = ()
    to_family: bool | None = None

    @property
    def label(self) -> str:
        return self.name.label if self.name else heading_label(self.heading)


@dataclass(kw_only=True)
class Note:
    """A note is a field of free text, such as 667 to 680."""

    field: str
    line: int = 0
    texts: tuple[str, ...] = ()
    details: tuple[str, ...] = ()
    year: str = ""
    urls: tuple[str, ...] = ()
    identifiers: tuple[str, ...] = ()
    institutions: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


@dataclass(kw_only=True)
class Identifier:
    """An identifier is a number in another system (024), or in an authority file from before the GND (039)."""

    scheme: str = ""
    value: str = ""
    remarks: tuple[str, ...] = ()


@dataclass(kw_only=True)
class FormerHeading:
    """A 913 holds the heading in an authority file from before the GND."""

    file: str = ""
    indicator: str = ""
    text: str = ""
    number: str = ""


@dataclass
class Record:
    """This is one record. Its `type` is empty in a fragment, and the other empty values are fields that it lacks."""

    file: str
    line: int
    type: str = ""
    level: str = ""
    is_reference: bool = False
    number: str = ""
    idn: str = ""
    """The IDN is the DNB's own number of the record."""
    control_number: str = ""
    """A record from another catalogue has its number there: `(DE-605)991234`, or only `991234`."""
    other_numbers: tuple[str, ...] = ()
    """The record's numbers in further catalogues are written like `control_number`."""
    uri: str = ""
    created: str = ""
    modified: str = ""
    status_date: str = ""
    change_code: str = ""
    creating_agency: str = ""
    maintaining_agency: str = ""
    cataloguing_language: str = ""
    # The lists of codes.
    entity_codes: tuple[str, ...] = ()
    subsets: tuple[str, ...] = ()
    usages: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    subject_rules: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()
    genders: tuple[str, ...] = ()
    gender_remarks: tuple[str, ...] = ()
    languages: tuple[str, ...] = ()
    old_uris: tuple[str, ...] = ()

    preferred_names: list[Name] = field(default_factory=list)
    variant_names: list[Name] = field(default_factory=list)
    other_names: list[Name] = field(default_factory=list)
    dates: list[Date] = field(default_factory=list)
    relations: list[Relation] = field(default_factory=list)
    successors: list[Relation] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    identifiers: list[Identifier] = field(default_factory=list)
    old_numbers: list[Identifier] = field(default_factory=list)
    former_headings: list[FormerHeading] = field(default_factory=list)
    heading: Heading = ()
    """Only a record of another type has a heading, by which a placeholder link finds it."""

    notation: str = ""
    """The notation is `pica3`, `pica+`, `marc` or `aleph`. It is empty in a record made from triples."""
    fields: list[RawField] = field(default_factory=list, repr=False, compare=False)
    """The fields are as they were read, but PICA3 has become PICA+, and Aleph has become MARC 21."""
    leader: str = field(default="", repr=False, compare=False)
    second_indicators: dict[int, str] = field(default_factory=dict, repr=False, compare=False)
    """The second indicators of MARC 21 that are not blank stand under their index in `fields`."""
    lines: dict[str, int] = field(default_factory=dict)
    """The line of each field of codes stands under its PICA3 number."""
    unmapped: list[str] = field(default_factory=list)
    """These fields and subfields have no place in the model. They are named as their format names them."""
    notices: list[tuple[int, str]] = field(default_factory=list)
    """A notice is a line number and what the reader has to tell the user about that line."""

    @property
    def is_person_or_family(self) -> bool:
        return not self.type or self.type in PERSON_TYPES

    @property
    def is_stub(self) -> bool:
        """Return whether this record is only what a redirect or deletion leaves behind."""
        if self.change_code in ("zu", "zd"):
            return True
        return not self.preferred_names and bool(self.successors or self.change_code in ("d", *SPLIT_CODES))

    @property
    def is_split(self) -> bool:
        """Return whether this record was divided, because it stood for more than one person."""
        return self.change_code in SPLIT_CODES or any(each.field == "689" for each in self.successors)

    @property
    def life_years(self) -> str:
        """Return the years of the access point, which are those of the first 548 with the code datl."""
        return next((with_one_circa(date.text) for date in self.dates if date.code == "datl"), "")


class DamagedRecordError(Exception):
    """One record cannot be read. Readers yield it in the record's place and go on."""

    def __init__(self, line: int, reason: str) -> None:
        super().__init__(line, reason)
        self.line = line
        self.reason = reason
