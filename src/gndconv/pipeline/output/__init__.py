"""Where the products of a run go: safe files, packed or in numbered parts, and rejects."""
