"""The pages of the report: their words, their thinned data and their templates."""
