"""Error correction: Reed-Solomon blocks, soft decoding, and interleaving."""
