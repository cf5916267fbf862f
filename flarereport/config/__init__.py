"""What the settings need. None of it may import a model."""
