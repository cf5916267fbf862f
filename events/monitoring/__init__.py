"""What the instruments say of a day."""
