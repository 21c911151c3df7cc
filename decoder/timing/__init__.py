"""What arrival times tell: the receiver's clock, ranges, and positions."""
