"""From a report's inputs to a checked sheet."""
