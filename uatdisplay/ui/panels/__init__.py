"""What opens beside a page: the list of traffic, one target, and the settings."""
