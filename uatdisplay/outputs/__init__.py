"""Feeds for other programs: GDL 90 for tablets, and the ports of dump978-fa."""
