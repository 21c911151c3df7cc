"""GDL 90, after Garmin's Data Interface Specification 560-1058-00 Rev A."""
