"""What gndconv has to say: findings, their catalogue, errors and the summary of a run."""
