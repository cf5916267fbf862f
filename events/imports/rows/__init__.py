"""A table of records, one a row: what each column is, and what the file says around them."""
