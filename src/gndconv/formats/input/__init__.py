"""The layers beneath the parsers: unpacking, decoding, detection and framing."""
