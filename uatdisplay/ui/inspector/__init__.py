"""The burst inspector."""
