"""These tables say which field or code becomes which class or property."""

from typing import NamedTuple

from gndgraph.formats.rdf.terms import VOCABULARIES, Vocabulary, agrelon, dcatde, dcterms, gg, gndo
from gndgraph.formats.records.fields import TARGET_TYPES
from gndgraph.formats.records.model import FAMILY_CODE as FAMILY_CODE
from gndgraph.formats.vocabularies import words
from gndgraph.mapping.kinship import CONTACT_PROPERTIES, KIN_PROPERTIES

COLLECTIVE_CODE = "pis"

SPECIAL_CLASSES = {
    "pik": gndo.RoyalOrMemberOfARoyalHouse,
    "pip": gndo.Pseudonym,
    COLLECTIVE_CODE: gndo.CollectivePseudonym,
    "pxg": gndo.Gods,
    "pxl": gndo.LiteraryOrLegendaryCharacter,
    "pxs": gndo.Spirits,
}
ENTITY_CODES = {word.text for word in words("EntityCode")}

GENDERS = {"m": "male", "f": "female"}
GENDER_VALUES = Vocabulary(VOCABULARIES + "gender#")

# These tables give the attribute of the model for each property. They serve both directions of the mapping.
CODE_PROPERTIES = {
    gndo.geographicAreaCode: ("countries", Vocabulary(VOCABULARIES + "geographic-area-code#")),
    gndo.gndSubjectCategory: ("categories", Vocabulary(VOCABULARIES + "gnd-sc#")),
    gndo.languageCode: ("languages", Vocabulary("http://id.loc.gov/vocabulary/iso639-2/")),
}
_AGENCIES = Vocabulary("https://ld.zdb-services.de/resource/organisations/")
ADMINISTRATIVE_CODES = {
    gndo.descriptionLevel: ("level", Vocabulary(VOCABULARIES + "description-level#")),
    dcterms.creator: ("creating_agency", _AGENCIES),
    dcatde.maintainer: ("maintaining_agency", _AGENCIES),
}
# fmt: off
RECORD_LISTS = {
    gg.subset: "subsets", gg.usage: "usages", gg.cataloguingRules: "rules", gg.subjectRules: "subject_rules",
    gg.genderRemark: "gender_remarks",
}
FIELD_DETAILS = {
    gg.period: "period", gg.institution: "institutions", gg.context: "contexts", gg.displayFlag: "display_flag",
    gg.moFlag: "mo_flag",
}
NAME_PARTS = {
    gndo.forename: "forename", gndo.surname: "surname", gndo.personalName: "personal_name", gndo.prefix: "prefix",
    gndo.counting: "numbering", gndo.nameAddition: "addition",
}
NAME_DETAILS = {
    gg.script: "script", gg.language: "language", gg.furtherAddition: "further_additions",
    gg.subdivision: "subdivisions",
}
NOTE_DETAILS = {gg.url: "urls", gg.number: "identifiers", gg.institution: "institutions", gg.remark: "remarks"}
# fmt: on
OTHER_FILE = {gg.url: "urls", gg.authority: "authority", gg.number: "authority_number", gg.vocabulary: "vocabulary"}
IDENTIFIER = {gg.scheme: "scheme", gg.number: "value", gg.remark: "remarks"}
FORMER_HEADING = {gg.formerText: "text", gg.formerFile: "file", gg.formerIndicator: "indicator", gg.number: "number"}

# The preferred name and the variant names each have a property for their text, and one for their node.
FAMILY_NAMES = (gndo.preferredNameForTheFamily, gg.preferredName), (gndo.variantNameForTheFamily, gg.variantName)
PERSON_NAMES = (
    (gndo.preferredNameForThePerson, gndo.preferredNameEntityForThePerson),
    (gndo.variantNameForThePerson, gndo.variantNameEntityForThePerson),
)
VARIANT_PROPERTIES = {
    "nafr": gndo.earlierNameOfThePerson,
    "nasp": gndo.laterNameOfThePerson,
    "navo": gndo.fullerFormOfNameOfThePerson,
    "nawi": gndo.realNameOfThePerson,
    "pseu": gndo.pseudonymNameOfThePerson,
}

DATE_PROPERTIES = {
    "datw": gndo.periodOfActivity,
    "datz": gndo.periodOfActivity,
    "datu": gndo.udkCode,
    "rela": gndo.associatedDate,
    "datf": gndo.associatedDate,
}
"""The dates with these codes become text. Life dates (datl, datx) become typed values instead."""


class TextProperty(NamedTuple):
    """The property for the text of a note, the text's language, and the attribute of `Note` that holds the text."""

    predicate: str
    language: str = ""
    attribute: str = "texts"


TEXT_PROPERTIES = {
    "677": TextProperty(gndo.definition, "de"),
    "680": TextProperty(gndo.usingInstructions),
    "678": TextProperty(gndo.biographicalOrHistoricalInformation, "de", "details"),
}
"""Each row maps a field in both directions. A note without a row stays in the catalogue layer."""


class Properties(NamedTuple):
    linked: str | None
    unlinked: str | None = None


_AFFILIATION = Properties(gndo.affiliation, gndo.affiliationAsLiteral)
_OCCUPATION = Properties(gndo.professionOrOccupation, gndo.professionOrOccupationAsLiteral)

RELATION_PROPERTIES = {
    ("500", "bezf"): Properties(gndo.familialRelationship),
    ("500", "beza"): Properties(gndo.acquaintanceshipOrFriendship),
    ("500", "bezb"): Properties(gndo.professionalRelationship),
    ("500", "korr"): Properties(gndo.correspondent),
    ("500", "mitg"): Properties(gndo.memberOfTheFamily),
    ("500", "nawi"): Properties(gndo.realIdentity),
    ("500", "pseu"): Properties(gndo.pseudonym),
    ("500", "obpa"): Properties(gndo.broaderTermPartitive),
    ("500", "rela"): Properties(gndo.relatedPerson),
    ("510", "affi"): _AFFILIATION,
    ("510", "korr"): Properties(gndo.correspondent),
    ("510", "rela"): Properties(gndo.relatedCorporateBody),
    ("511", "affi"): _AFFILIATION,
    ("511", "rela"): Properties(gndo.relatedConferenceOrEvent),
    ("530", "rela"): Properties(gndo.relatedWork),
    ("550", "adel"): Properties(gndo.titleOfNobility, gndo.titleOfNobilityAsLiteral),
    ("550", "akad"): Properties(gndo.academicDegree, gndo.academicDegree),
    ("550", "akti"): Properties(gndo.fieldOfActivity),
    ("550", "berc"): _OCCUPATION,
    ("550", "beru"): _OCCUPATION,
    ("550", "funk"): Properties(gndo.functionOrRole, gndo.functionOrRoleAsLiteral),
    ("550", "istr"): Properties(gndo.playedInstrument),
    ("550", "obal"): Properties(gndo.broaderTermGeneral),
    ("550", "obin"): Properties(gndo.broaderTermInstantial),
    ("550", "rela"): Properties(gndo.relatedSubjectHeading),
    ("550", "spra"): Properties(None),  # the ontology has no term for a native language
    ("550", "stud"): Properties(gndo.fieldOfStudy),
    ("551", "affi"): _AFFILIATION,
    ("551", "geoa"): Properties(gndo.relatedPlaceOrGeographicName),
    ("551", "ortc"): Properties(gndo.characteristicPlace),
    ("551", "ortg"): Properties(gndo.placeOfBirth, gndo.placeOfBirthAsLiteral),
    ("551", "orts"): Properties(gndo.placeOfDeath, gndo.placeOfDeathAsLiteral),
    ("551", "ortw"): Properties(gndo.placeOfActivity),
    ("551", "ortx"): Properties(gndo.placeOfExile),
    ("551", "rela"): Properties(gndo.relatedPlaceOrGeographicName),
} | {
    (field, code): Properties(term)
    for field in TARGET_TYPES
    for code, term in (("vbal", gndo.relatedTerm), ("them", gndo.topic))
}

PERSON_LINKS = frozenset(
    [each.linked for (field, _), each in RELATION_PROPERTIES.items() if field == "500" and each.linked]
    + [gndo.relatedFamily, *(agrelon[name] for name in (*KIN_PROPERTIES, *CONTACT_PROPERTIES))]
)
"""A 500 can become one of these properties of the GND layer."""

IDENTIFIER_IRIS = {
    "isni": "https://isni.org/isni/",
    "lccn": "http://id.loc.gov/rwo/agents/",
    "orcid": "https://orcid.org/",
    "viaf": "http://viaf.org/viaf/",
    "wikidata": "http://www.wikidata.org/entity/",
}
