"""The loop that improves the play-out policy and fits the learned correction."""
