"""Finding a table, its headings and its units in a text file or a workbook."""
