"""Functions of the first release that Slantwise no longer calls."""

__all__: list[str] = []
