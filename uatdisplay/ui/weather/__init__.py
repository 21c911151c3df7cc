"""The Weather page, and the words for weather that the map shares with it."""
