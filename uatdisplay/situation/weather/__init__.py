"""What FIS-B has brought: kept while it is current, and no longer."""
