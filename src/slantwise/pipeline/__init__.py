"""Around the workflow: which wells there are, which jobs they need, and the results folder."""
