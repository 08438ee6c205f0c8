"""How much better one player is than another, from play-outs of the moves in which they differ."""
