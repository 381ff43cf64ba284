"""Readers and writers of files: logs, side files, configs and exports."""
