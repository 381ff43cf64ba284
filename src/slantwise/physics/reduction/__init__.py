"""A few layers, or one medium, fitted to keep the traveltimes of many layers."""
