"""The page that `gndconv serve` opens. It needs the extra `gndconv[web]`."""
