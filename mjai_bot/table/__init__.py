"""Refereeing: the seats of one game, who may sit in them, and what is kept of it."""
