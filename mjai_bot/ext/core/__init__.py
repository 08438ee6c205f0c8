"""Tiles and meld codes, shanten and scoring."""
