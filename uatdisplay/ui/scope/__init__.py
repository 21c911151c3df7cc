"""What the map and the Traffic page share: a plan view of the traffic around a point."""
