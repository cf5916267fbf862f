"""What the regulation asks of a plant beyond the report itself."""
