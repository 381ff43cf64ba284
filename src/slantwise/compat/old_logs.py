"""The first release's way to split a LAS file, which the reader no longer uses."""

from slantwise.formats.las.header import Section, by_kind, find_sections

__all__ = ["split_sections"]


def split_sections(content: bytes) -> dict[str, list[Section]]:
    """Split a LAS file into its sections, sorted by kind."""
    return by_kind(find_sections(content))
