"""Reflected plane waves in layered rock: their response, angle gathers, and the blocks that keep them."""
