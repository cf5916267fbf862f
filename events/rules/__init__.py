"""The form's arithmetic and the regulation's limits, in plain Python."""
