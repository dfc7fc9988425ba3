"""This module reads and writes the times of a harvest, which are in UTC and to the second."""

from datetime import UTC, datetime


def moment_of(text: str) -> datetime | None:
    """Return a day or a time in ISO 8601, or None for other text. A time without a zone is taken for UTC."""
    try:
        moment = datetime.fromisoformat(text.strip())
        return moment.replace(tzinfo=moment.tzinfo or UTC, microsecond=0).astimezone(UTC)
    except (ValueError, OverflowError):
        return None


def format_moment(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC"
