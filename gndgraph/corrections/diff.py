"""This module shows the corrections of each record as hunks of a unified diff."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from gndgraph.formats.records.field_text import as_text
from gndgraph.formats.records.patching.fields import RecordText
from gndgraph.formats.records.patching.layout import LINE_END
from gndgraph.messages import wording
from gndgraph.runtime.terminal import printable


class Diff:
    """A diff covers one file. If a format has no line for each field, it shows the fields at their record's place."""

    def __init__(self, file: str, language: str) -> None:
        corrected = wording("fixing.corrected-file", language, file=printable(file))
        self._heading = f"--- {printable(file)}\n+++ {corrected}\n"
        self._added = 0

    def hunks(self, before: RecordText, after: RecordText, rules: list[str]) -> Iterator[str]:
        yield self._heading
        self._heading = ""
        record, has_lines = after.record, before.format.kind == "lines"
        name = record.preferred_names[0].label if record.preferred_names else ""
        about = printable("  ".join(filter(None, (", ".join(dict.fromkeys(rules)), record.number, name))))
        old, new = lines_of(before), lines_of(after)
        changes = [each for each in SequenceMatcher(None, old, new, autojunk=False).get_opcodes() if each[0] != "equal"]
        for index, (_, start, end, new_start, new_end) in enumerate(changes):
            if has_lines:
                places = (
                    _range(record.line + start, end - start),
                    _range(record.line + new_start + self._added, new_end - new_start),
                )
                yield "@@ -{} +{} @@ {}\n".format(*places, about)
            elif not index:
                yield f"@@ -{record.line} +{record.line} @@ {about}\n"
            yield from (f"-{printable(line)}\n" for line in old[start:end])
            yield from (f"+{printable(line)}\n" for line in new[new_start:new_end])
        self._added += len(new) - len(old)


def _range(line: int, count: int) -> str:
    return str(line) if count == 1 else f"{line - (not count)},{count}"


def lines_of(text: RecordText) -> list[str]:
    if text.format.kind == "lines":
        return [line.replace("\ufeff", "") for line in re.split(LINE_END, text.text)]
    notation = text.record.notation
    return [
        as_text(tag, [each for each in subfields if each[0] != "#" or notation == "marc"], notation)
        for tag, subfields in text.fields()
    ]
