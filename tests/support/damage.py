"""Damage to a file's bytes, and what any reader must make of it."""

import re
from functools import wraps

import numpy as np
from hypothesis import strategies as st

from slantwise.errors import InputError
from support.files import read_well

JUNK = [b"", b"~A\n", b"e999", b"nan", *(bytes([byte]) for byte in b'\n ~,.:-#"\t0\xff\0')]
_PLACES, _INSERTED = st.floats(0, 1), st.sampled_from(JUNK) | st.binary()
DAMAGES = st.lists(st.tuples(_PLACES, st.sampled_from([0, 1, 1, 3, 20, 10_000]), _INSERTED), min_size=1, max_size=4)
# A binary file that changes its length is refused at once, so these reach further into its parser.
FLIPS = st.lists(st.tuples(_PLACES, st.just(1), st.binary(min_size=1, max_size=1)), min_size=1, max_size=3)


def damaged(content, changes):
    for place, removed, inserted in changes:
        at = int(place * len(content))
        content = content[:at] + inserted + content[at + removed :]
    return content


def reads_at_least(share):
    """Fail a property test that accepts refusals unless this share of its examples was read.

    It goes above `@settings` and `@given`. The test returns something true for an example that was read.
    """

    def demand(test):
        example, read = test.hypothesis.inner_test, []
        test.hypothesis.inner_test = wraps(example)(lambda *given, **named: read.append(bool(example(*given, **named))))

        @wraps(test)
        def counted(*given, **named):
            read.clear()
            test(*given, **named)
            assert sum(read) >= share * len(read) > 0, f"only {sum(read)} of {len(read)} examples were read"

        return counted

    return demand


def assert_sound_or_clear(path, content):
    """Return whether the log was read. If it was not, the message must name the file and give a reason."""
    path.write_bytes(content)
    try:
        layers = read_well(path).log.layers()
    except InputError as error:
        assert re.fullmatch(rf"{re.escape(str(path))}: .{{20,}}\.", str(error), re.DOTALL)
        return False
    assert (layers.stable & (layers.thickness > 0) & np.isfinite(layers.thickness)).all()
    return True
