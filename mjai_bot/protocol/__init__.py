"""The mjai protocol: its codec, its dialects and the transports that carry them."""
