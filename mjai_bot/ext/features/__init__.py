"""Features of opponents, tiles and hands; waits; small networks."""
