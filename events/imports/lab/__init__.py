"""A lab's report, read by giving each column and each row outside the table a role."""
