"""Which jobs a config needs, with their keys, arguments and resources."""
