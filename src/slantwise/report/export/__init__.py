"""Delivered models as the files that users take away."""
