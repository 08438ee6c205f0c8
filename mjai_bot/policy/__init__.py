"""From an information set to a priced list of moves."""
