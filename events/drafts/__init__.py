"""Making and changing drafts."""
