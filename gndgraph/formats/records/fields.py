"""The table of fields says which field has which tag in PICA3, PICA+, MARC 21 and Aleph, as of February 2026.

The readers, the writers and the checks of fields all derive their tags from it. Its columns are:

- The PICA3 number, and the field's place in each other notation. A `*` marks a field that may be repeated, `$c` is the
  subfield with the value if that is not `$a`, and `(gndgen)` is the `$2` that tells two uses of a tag apart.
- What the field holds. A `text` becomes a `Note`, and so do `terms`, between which PICA3 puts semicolons. After a colon
  stands the attribute of `Record`, or the record type of a heading or of a link's target. A field with `-` is not read.
- The valid subfields of PICA+ and of MARC 21. Those after the `+` may be repeated. What the DNB packs into `$9` is
  listed under its own code. With `-`, the row does not make its tag a valid one in the record of a person or family.

The first row of a number says how the field is written. Further rows are other places where it is read, such as those
of MARC 21 before 2017. A field of Aleph is read as the MARC 21 field in the last row that has it.
"""

import re
from functools import cache
from typing import NamedTuple

# Some tools drop the occurrence, so 047A, 070A and 070B also stand for all their occurrences.
_TABLE = """
PICA3 PICA+     MARC21           Aleph  holds                  subfields:PICA+         subfields:MARC21
001   001A$0    008              092    stamp:created          any                     a
002   001B$0    005              005    stamp:modified         any                     a
003   001D$0    -                -      stamp:status_date      any                     -
005   002@$0    075$b(gndgen)    097    type                   0                       -
005   -         079$b            097    type                   -                       -
005   -         042              -      level                  -                       a
005   -         079$c            095    level                  -                       -
005   -         008              094    reference              -                       -
006   003U*     024              024    value:uri              av+z                    -
008   004B      075*$b(gndspec)  093    codes:entity_codes     +a                      2+b
008   -         079$v            093    codes:entity_codes     -                       -
010   008@      Leader/05        682    value:change_code      a                       -
011   008A      079$q            098    codes:subsets          +a                      abc+quv
012   008B      079$u            096    codes:usages           +a                      -
024   006Y*$0   024*             024    identifier             S0+vC5                  a02+zvC5
035   007K$0    035*             035    number:number          a0v                     a+zv
039   007N*$0   035$z            039    old-number             a0v                     -
040   010E      040              040    value                  bf+e                    abcdfr+e
043   042B      043$c            043    codes:countries        +aC5                    +cC5
065   042A      065*             065    codes:categories       2+a5                    2+a5
083   037G*     083*             -      -                      cdtg+v                  a2dtg+zv
089   037I*     089*             -      -                      cdtg+v                  a2dtg+zv
100   028A      100              100$p  name:preferred_names   Padcnl+gxv              abcd+gxv
110   029A      110              110$k  heading:Tb             -                       -
111   030A      111              111$e  heading:Tf             -                       -
130   022A      130              130$t  heading:Tu             -                       -
150   041A      150              150$s  heading:Ts             -                       -
151   065A      151              151$g  heading:Tg             -                       -
169   038L      885              -      -                      abcx9                   abcxz2+05
260   041O*     260*             -      -                      9a+v                    +a0v
372   032Q*     372*             -      -                      9aZv+w5                 aZv2+0uw5
375   032T*     375*             375    codes:genders          +avC5                   2+avC5
377   042C      377              377    codes:languages        +a5                     2+a5
400   028@*     400*             400$p  name:variant_names     TULPadcnl4Z+gxvC5       TULabcd4Z+gxvC5wie
500   028R*     500*             500$p  link:Tp                9Padcnl4XZ+gxvC5Y       abcd4XZ+0gxvC5Ywie
510   029R*     510*             510$k  link:Tb                9a4XZ+bngxvC5Y          a4XZ+0bngxvC5Ywie
511   030R*     511*             511$e  link:Tf                9adc4XZ+bngxvC5Y        adc4XZ+0engxvC5Ywij
530   022R*     530*             530$t  link:Tu                9athlos4XZ+fmnprgxvC5Y  athlos4XZ+0fmnprgxvC5Ywi
548   060R*     548*             548    date                   abcd4XZ+vC5Y            a4XZ+vC5Ywi
550   041R*     550*             550$s  link:Ts                9a4XZ+gxvC5Y            a4XZ+0gxvC5Ywi
551   065R*     551*             551$g  link:Tg                9a4XZ+gxzvC5Y           a4XZ+0gxzvC5Ywi
667   050C*     667*             667    text                   a+5                     a+5
670   050E*     670*             670    text                   ab+uC5                  ab+uC5
672   046G*     672*             672    text                   abf+w0C5                abf+w0C5
672   -         692*             692    text                   -                       abf+w0C5
675   050F*     675*             675    terms                  +aC5                    +aC5
677   050H*     677*             677    text                   av+uC5                  av+uC5
677   -         679*             679    text                   -                       av+uC5
678   050G*     678*             678    text                   b+auC5                  b+auC5
680   050D*     680*             680    text                   a+C5                    a+C5
682   039I      682              682    successor              9v                      aiv+0
689   039G      682              682    successor              a9v                     -
700   028P*     700*             700$p  name:other_names       TUL9PadcnltS024+gxuvC5  TULabcdtS24+0gxuvC5wie
797   003@$0    001              001    value:idn              0                       a
901   047A/01*  912*             901*   -                      zba                     zba
903   047A/03*  040              903$e  value                  er                      -
903   047A*     -                -      value                  any                     -
913   047C*     913*             990    former-heading         Sia0                    Sia0
980   070A*     -                980*   -                      acd4S02+bgnv5           -
981   070A/01*  -                981*   -                      a2                      -
982   070A/02*  -                982*   -                      S0                      -
983   070A/03*  -                983*   -                      S0                      -
999   070B*     -                999*   -                      ab                      -
999   070B/09*  -                -      -                      ab                      -
-     -         003              -      -                      -                       a
-     -         -                970*   -                      -                       -
"""
_PICA_SYSTEM_TAGS = ("001@", "001E", "001U", "001X", "007S", "042@", "046Z", "047B", "047B/09")
"""These fields of PICA+ have no PICA3 number, may be repeated, and may have any subfield."""

_PLACE = re.compile(r"([^*$(]*)(\*?)(?:\$(.))?(?:\((\w+)\))?")


class FieldPlace(NamedTuple):
    """A field has this place in one notation. The tag is empty if the notation lacks the field."""

    tag: str
    is_repeatable: bool = False
    code: str = "a"
    source: str = ""


class FieldDefinition(NamedTuple):
    """A definition is one row of the table of fields."""

    number: str
    pica: FieldPlace
    marc: FieldPlace
    aleph: FieldPlace
    kind: str
    detail: str
    """The detail is what follows the colon: an attribute of `Record`, or a record type."""
    pica_subfields: str
    marc_subfields: str


def _place(cell: str) -> FieldPlace:
    tag, star, code, source = _PLACE.findall(cell)[0]
    return FieldPlace(tag, bool(star), code or "a", source)


def _definition(row: str) -> FieldDefinition:
    number, pica, marc, aleph, holds, in_pica, in_marc = ("" if cell == "-" else cell for cell in row.split())
    kind, _, detail = holds.partition(":")
    return FieldDefinition(number, _place(pica), _place(marc), _place(aleph), kind, detail, in_pica, in_marc)


_ROWS = [_definition(row) for row in _TABLE.strip().splitlines()[1:]]


def rows(*kinds: str) -> list[FieldDefinition]:
    """Return the rows of these kinds, or without an argument the rows of all fields that are read."""
    return [row for row in _ROWS if row.kind and (row.kind in kinds or not kinds)]


FIELDS = {row.number: row for row in reversed(rows())}
"""Each field that is read has its first row here, under its PICA3 number."""
PICA3_NUMBERS = {row.pica.tag: row.number for row in rows() if row.pica.tag}
NOTE_KINDS = ("text", "terms")
CODE_LISTS = {row.number: row.detail for row in rows("codes")}
"""Each of these fields has its codes in an attribute of `Record`."""
LIST_FIELDS = frozenset(row.number for row in rows("codes", "terms"))
"""PICA3 puts semicolons between the values of these fields."""
TARGET_TYPES = {row.number: row.detail for row in rows("link")}
NAME_FIELDS = (*(row.number for row in rows("name")), "500")
"""These fields hold the name of a person or family."""
SUCCESSOR_FIELDS = tuple(row.number for row in rows("successor"))
RENUMBERED_NOTES = {row.marc.tag: row.number for row in rows(*NOTE_KINDS) if not row.pica.tag}
"""Some notes had another tag before 2017, the same in PICA3 and MARC 21."""
ALEPH_MOVES = {
    tag: row
    for tag, row in {row.aleph.tag: row for row in rows()}.items()
    if tag and row.kind not in ("name", "heading", "link") and (tag, row.aleph.code) != (row.marc.tag, row.marc.code)
}
"""MARC 21 has the values of these tags of Aleph under another tag or subfield code."""


def place_of(number: str, notation: str) -> FieldPlace:
    """Return where a notation writes a field. A number that the table lacks stands for itself."""
    if not (row := FIELDS.get(number)):
        return FieldPlace(number)
    return row.marc if notation == "marc" else row.aleph if notation == "aleph" else row.pica


class ValidField(NamedTuple):
    """A valid field may occur once or repeatedly, and so may each of its subfields."""

    number: str
    is_repeatable: bool
    once: str = ""
    repeatable: str = ""

    def allows(self, code: str) -> bool:
        codes = self.once + self.repeatable
        return not codes or code in codes


def _valid(number: str, place: FieldPlace, subfields: str) -> ValidField:
    return ValidField(number, place.is_repeatable, *subfields.removeprefix("any").split("+"))


@cache
def schedule(notation: str) -> dict[str, ValidField]:
    """Return the fields that the record of a person or family may have, by their tags in `Record.fields`."""
    if notation == "marc":
        return {row.marc.tag: _valid(row.number, row.marc, row.marc_subfields) for row in _ROWS if row.marc_subfields}
    if notation == "aleph":  # The fields that are read have become MARC 21.
        unread = {row.aleph.tag: _valid(row.number, row.aleph, "") for row in _ROWS if row.aleph.tag and not row.kind}
        return unread | schedule("marc")
    if notation == "pica3":  # A field that is not read keeps its number, and its text is not divided.
        tags = schedule("pica+")
        return tags | {each.number: ValidField(each.number, each.is_repeatable) for each in tags.values()}
    numbered = {row.pica.tag: _valid(row.number, row.pica, row.pica_subfields) for row in _ROWS if row.pica_subfields}
    return numbered | dict.fromkeys(_PICA_SYSTEM_TAGS, ValidField("", is_repeatable=True))


def is_scheduled(name: str, notation: str) -> bool:
    """Return whether a field or subfield such as `670 $C`, named as in PICA3 or Aleph, is a valid one."""
    tag, _, code = name.partition(" $")
    if notation == "pica3":
        fields = [each for each in schedule("pica+").values() if each.number == tag]
    else:
        fields = [each for its_tag, each in schedule(notation).items() if its_tag == tag]
    return len(code) <= 1 and any(each.allows(code) for each in fields)
