"""Reading the runs of a well that lies in several files, and splicing them by depth."""
