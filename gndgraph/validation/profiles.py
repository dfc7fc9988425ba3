"""Which profile fits the input."""

from gndgraph.runtime.notices import Notice, Notify
from gndgraph.validation.rulebook import Choice


def point_to_current(choice: Choice, recent: int, records: int, notify: Notify) -> None:
    """`recent` is how many of the records were changed after 2016."""
    if choice.profile == "rda" and recent * 2 > records:
        text = "most records were changed after 2016, but the profile rda has the rules of 2014"
        notify(Notice(f"{text}; --profile current has today's", kind="info"))
