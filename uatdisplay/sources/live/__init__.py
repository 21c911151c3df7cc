"""Radios, serial ports and sockets: each on a thread of its own, and reopened when it fails."""
