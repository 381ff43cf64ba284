"""From a LAS file, and the sheets that go with it, to a clean log and its layers."""
