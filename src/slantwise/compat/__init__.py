"""What only earlier releases need: their module paths, their functions, and the rows that they stored."""
