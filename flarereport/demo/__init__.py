"""Two made-up plants and their last twelve months."""
