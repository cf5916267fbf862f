"""Any file as a grid of cells. It knows nothing of flares."""
