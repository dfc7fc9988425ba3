"""This module defines notices, which tell the user something beside the results."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from gndgraph.messages import Message, joined

log = logging.getLogger("gndgraph")


@dataclass(frozen=True, slots=True)
class Notice:
    """A notice has the `kind` `damage` for an unreadable record, `info` for the state of the work, and else `warning`.

    `file` and `line` are None where the notice concerns no single place.
    """

    message: str
    file: str | None = None
    line: int | None = None
    kind: Literal["damage", "warning", "info"] = "warning"

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return joined((place, Message("common.damaged-record") if self.kind == "damage" else "", self.message), ": ")


Notify = Callable[[Notice], None]


def log_notice(notice: Notice) -> None:
    log.log(logging.INFO if notice.kind == "info" else logging.WARNING, "%s", notice)
