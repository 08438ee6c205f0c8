"""The rules of four-player riichi mahjong, as one seat sees them. Nothing here knows JSON."""
