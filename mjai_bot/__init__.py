"""A riichi mahjong AI for the mjai protocol."""
