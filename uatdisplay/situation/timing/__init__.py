"""Range checks, the receiver's clock and navigation without GPS, from events."""
