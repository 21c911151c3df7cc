"""Writing flights down, keeping them within bounds, seeking in them and exporting them."""
