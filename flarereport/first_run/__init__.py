"""The steps from an empty installation to a plant that can report."""
