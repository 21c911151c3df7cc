"""The link as an engineer sees it: each burst, and statistics for each receiver."""
