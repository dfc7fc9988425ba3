"""This module separates the address of a service from its secrets, so that no message or file can show them."""

import re
from base64 import b64encode
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, quote_plus, unquote, unquote_plus, urlsplit

from gndgraph.errors import UsageError
from gndgraph.messages import Message

Parameters = tuple[tuple[str, str], ...]

RECORD_SERVICES = {"dnb": "https://services.dnb.de/sru/authorities", "lobid": "https://lobid.org/gnd/"}
DNB_OAI = "https://services.dnb.de/oai/repository"

_LONGEST_REASON = 300
_SECRET_NAME = re.compile(r"token|pass(word|wd)?$|pwd|secret|key$|^auth", re.IGNORECASE)
_SECRET_HEADER = re.compile(r"auth|token|pass|secret|key|cookie|session", re.IGNORECASE)
_CERTAIN_HOST = re.compile(r"(?:[^/?#@:]*|(?:localhost|\[[^\]]*\]|[\w-]*\.[\w.-]*):\d+)[/?#]")


@dataclass(frozen=True)
class Service:
    """A login or an access token in `url` moves to `login` and `tokens`, which are never shown."""

    url: str
    timeout: float = 60.0
    retries: int = 3
    login: tuple[str, str] | None = field(default=None, kw_only=True, repr=False)
    tokens: Parameters = field(default=(), kw_only=True, repr=False)
    headers: Parameters = field(default=(), kw_only=True, repr=False)
    """These go only to the server that `url` names, like the login."""
    is_digest: bool = field(default=False, kw_only=True, repr=False)
    """The password must never be sent as it is, but only as a digest."""

    def __post_init__(self) -> None:
        url, login, tokens = _split_off_secrets(self.url.strip())
        if not url.lower().startswith(("http://", "https://")):
            raise UsageError(Message("remote.scheme", url=url))
        try:
            is_whole = urlsplit(url).hostname and urlsplit(url).port != 0
        except ValueError:
            is_whole = False
        if not is_whole:
            raise UsageError(Message("remote.host", scheme=url.partition("//")[0]))
        if not self.timeout > 0 or self.retries < 0:
            raise UsageError(Message("remote.timeout-and-retries"))
        for name, value in self.headers:
            if not (re.fullmatch(r"[!-9;-~]+", name) and value.isascii() and value.isprintable()):
                raise UsageError(Message("remote.header", name=name))
        for name, setting in (("url", url), ("login", self.login or login), ("tokens", self.tokens + tokens)):
            object.__setattr__(self, name, setting)

    def message(self, id: str, /, **arguments: object) -> Message:
        """Return a message about this service, which names it by its URL."""
        return Message(id, url=self.url, **arguments)

    def quoted(self, words: object) -> str:
        """Return the server's words without secrets and on one line, for the end of a message."""
        line = " ".join(self.masked(str(words)).split())
        return line and f": {line[:_LONGEST_REASON]}" + "…" * (len(line) > _LONGEST_REASON)

    def masked(self, text: Any) -> Any:
        """Return the text with *** in place of the password and tokens, since servers quote requests in errors."""
        if isinstance(text, Message):
            return Message(text.id, **{name: self.masked(each) for name, each in text.arguments.items()})
        if not isinstance(text, str):
            return tuple(map(self.masked, text)) if isinstance(text, tuple) else text
        secrets = [value for _, value in self.tokens]
        for value in (value for name, value in self.headers if _SECRET_HEADER.search(name)):
            secrets += [value, *re.findall(r"(?<=[ =])[^ ;]{4,}", value)]  # also without "Bearer" or a cookie's name
        secrets += [self.login[1], b64encode(":".join(self.login).encode()).decode()] if self.login else ()
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            for spelling in (quote(secret, safe=""), quote_plus(secret), secret):
                text = text.replace(spelling, "***")
        return text


def _split_off_secrets(url: str) -> tuple[str, tuple[str, str] | None, Parameters]:
    scheme, slashes, rest = url.partition("://") if "://" in url else ("", "", url)
    login = None
    # People paste passwords with / and # as they are, so any @ ends a login, unless a host surely comes first.
    if "@" in rest and not _CERTAIN_HOST.match(rest):
        given, _, rest = rest.rpartition("@")
        user, _, password = given.partition(":")
        login = unquote(user), unquote(password)
    path, _, query = rest.partition("#")[0].partition("?")
    pairs = [(pair, *map(unquote_plus, pair.partition("=")[::2])) for pair in query.split("&") if pair]
    public = "&".join(pair for pair, name, _ in pairs if not _SECRET_NAME.search(name))
    tokens = tuple((name, value) for _, name, value in pairs if _SECRET_NAME.search(name))
    return scheme + slashes + path + "?" * bool(public) + public, login, tokens
