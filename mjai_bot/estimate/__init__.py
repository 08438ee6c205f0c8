"""Features and inference: what the seat cannot see, and what a score is worth."""
