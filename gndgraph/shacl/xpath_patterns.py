"""SHACL takes its patterns from XPath. This module says them in Python's dialect, which pySHACL uses."""

import re

_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE, "q": 0}


def is_alike_in_oxigraph(pattern: str, flags: str) -> bool:
    """Return whether a pattern lacks all that the dialects read differently, such as `\\w` and `[a-z-[aeiou]]`."""
    return flags in ("", "i") and not re.search(r"\\[^-.?*+(){}|^$\[\]]|\[[^\]]*(\[|&&|~~|--)", pattern)


def in_python(pattern: str, flags: str) -> str | None:
    """Return a pattern of XPath with its flags as one of Python, or None if XPath does not allow it."""
    from elementpath.regex import RegexError, translate_pattern

    if not set(flags) <= _FLAGS.keys():
        return None
    inline = "".join(sorted(set(flags) & set("i" if "q" in flags else "im")))
    start = f"(?{inline})" * bool(inline)
    if "q" in flags:
        return start + re.escape(pattern)
    if "x" in flags:  # XPath drops the white space outside classes, and has no comments
        pattern = re.sub(r"(\\.|\[(?:\\.|[^\]])*\])|\s", lambda match: match[1] or "", pattern)
    # The library leaves these escapes as they are unless they stand in a class.
    pattern = re.sub(
        r"(\\[wWsSdD])|\\.|\[(?:\\.|[^\]])*\]", lambda match: f"[{match[1]}]" if match[1] else match[0], pattern
    )
    try:
        translated = start + translate_pattern(
            pattern, sum(_FLAGS[flag] for flag in set(flags) - {"x"}), xsd_version="1.1"
        )
        re.compile(translated)
    except (RegexError, re.error):
        return None
    return translated
