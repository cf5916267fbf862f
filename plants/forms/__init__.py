"""What the forms of every page share."""
