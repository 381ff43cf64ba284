"""Starting Snakemake, tying the rules to a plan, and explaining how a run ended."""
