"""This module says a kinship in English or German words. The words are in `messages/kinship.toml`."""

from collections.abc import Callable, Sequence

from gndgraph.messages import wording
from gndgraph.networks.kinship import BLOOD, Relation

_IN_LAWS = {
    ("spouse", (1, 0)): "parent-in-law",
    ((0, 1), "spouse"): "child-in-law",
    ("spouse", (1, 1)): "sibling-in-law",
    ((1, 1), "spouse"): "sibling-in-law",
}


def with_in_laws(relations: Sequence[Relation]) -> list[Relation]:
    """Return the relations with one word for each pair that has one, such as the husband of a sister."""
    merged: list[Relation] = []
    for relation in relations:
        pair = tuple((each.up, each.down) if each.role == BLOOD else each.role for each in (*merged[-1:], relation))
        if role := next((role for roles, role in _IN_LAWS.items() if roles == pair), None):
            merged[-1] = Relation(role, relation.person)
        else:
            merged.append(relation)
    return merged


def in_words(relations: Sequence[Relation], gender_of: Callable[[str], str | None], language: str) -> str:
    """Return a word such as `great-granddaughter`, or a composition such as `the wife of a cousin`."""
    *inner, last = relations
    word, inner_word = _forms(last, gender_of(last.person), language)
    if not inner:
        return word
    rest, *others = (_forms(each, gender_of(each.person), language)[1] for each in inner)
    for other in others:
        rest = wording("kinship.inner-composition", language, inner_word=other, rest=rest)
    return wording("kinship.composition", language, word=word, inner_word=inner_word, rest=rest)


def _forms(relation: Relation, gender: str | None, language: str) -> list[str]:
    """Return the word for one relation as it stands alone, and then as it stands inside a composition."""
    key, greats = _blood_word(relation) if relation.role == BLOOD else (relation.role.replace(" ", "-"), 0)
    degree, removed = min(relation.up, relation.down), abs(relation.up - relation.down)
    forms = []
    for id, degree_id in ((f"kinship.kin-{key}", "kinship.degree"), (f"kinship.of-{key}", "kinship.inner-degree")):
        man, woman, *either = wording(id, language, greats=_counted("kinship.greats", greats, language)).split("/")
        neutral = either[0] if either else wording("common.alternatives", language, others=woman, last=man)
        word = {"male": man, "female": woman}.get(gender or "", neutral)
        # Only the English word that stands alone says "first cousin". Elsewhere a first cousin is just a cousin.
        says_first = language == "en" and degree_id == "kinship.degree"
        if degree > 2 or (degree == 2 and (removed or says_first)):
            # A parent's first cousin is an "Onkel zweiten Grades" in German, so the count is one higher there.
            ordinal = _counted("kinship.ordinals", degree - 1 + (language == "de" and removed > 0), language)
            removal = _counted("kinship.removed", removed, language)
            word = wording(degree_id, language, word=word, ordinal=ordinal, removed=removal)
        forms.append(word)
    return forms


def _blood_word(relation: Relation) -> tuple[str, int]:
    """Return the key of the word for a relation by blood, and how often `great` stands before it."""
    up, down = relation.up, relation.down
    distance = abs(up - down)
    if not distance:
        return "cousin" if up > 1 else "half-sibling" if relation.is_half else "sibling", 0
    direct, sideways = ("parent", "-aunt-or-uncle") if up > down else ("child", "-niece-or-nephew")
    word = sideways if up and down else direct
    return (("", "grand", "great-grand")[min(distance, 3) - 1] + word).lstrip("-"), max(distance - 2, 0)


def _counted(id: str, count: int, language: str) -> str:
    """Return the form for a count from a list whose last form serves all higher counts."""
    forms = wording(id, language, count=count).split("/")
    return forms[min(count, len(forms)) - 1] if count else ""
