"""What the steps share: running as a job, and reading what other steps stored."""
