"""This module tells the user when another profile fits the input better."""

from gndgraph.messages import Message
from gndgraph.runtime.notices import Notice, Notify
from gndgraph.validation.rulebook import Choice


def point_to_current(choice: Choice, recent: int, records: int, notify: Notify) -> None:
    """Suggest the profile `current` if most records are `recent`, which means changed after 2016."""
    if choice.profile == "rda" and recent * 2 > records:
        notify(Notice(Message("shapes.old-profile"), kind="info"))
