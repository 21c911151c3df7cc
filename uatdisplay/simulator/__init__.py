"""Aircraft and ground stations that exist only as radio signals in memory."""
