"""The link monitor."""
