"""From files to files: sources are cut into batches, tasks work on them, outputs are kept safe."""
