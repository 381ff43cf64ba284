"""Rays and traveltimes through horizontal VTI layers."""
