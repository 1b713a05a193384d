"""What a user asks for, one module or folder each. The commands and the library both call these."""
