"""This module has the public function `fix`."""

from gndgraph.api.choosing import choose_with_notices
from gndgraph.api.sources import Source, reading_of
from gndgraph.corrections.fixing import Fixed, Fixing
from gndgraph.messages import Message
from gndgraph.runtime.output import Output, extension_of, format_by_name, write
from gndgraph.sources.files import File
from gndgraph.validation.rulebook import Names


def fix(
    source: Source,
    output: Output,
    *,
    diff: bool = False,
    profile: str = "rda",
    select: Names = (),
    ignore: Names = (),
) -> Fixed:
    """Write the records again with every safe correction, and all else byte for byte; with `diff`, only the changes.

    The output is a binary stream, or a file, which is replaced atomically. Raises UsageError if it is one of the
    sources or has the extension of another format, if a source holds triples, and if several files cannot become one.
    """
    reading = reading_of(source)
    fixing = Fixing(reading, choose_with_notices(profile, select, ignore, notify=reading.notify))
    reading.will_write(output)
    if diff:
        format_by_name(output, {"diff": ("diff",)}, None, Message("correcting.diff-is-text"))
    elif isinstance(first := reading.open()[0], File):
        name, extensions = first.format.name, filter(None, (extension_of(first.name), *first.format.extensions))
        format_by_name(output, {name: tuple(extensions)}, None, Message("correcting.same-format", format=name))
    write(fixing.written(as_diff=diff), output)
    return fixing.fixed
