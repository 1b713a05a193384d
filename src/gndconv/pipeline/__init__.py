"""Running any job: sources are cut into batches, a task works on them, outputs are kept safe."""
