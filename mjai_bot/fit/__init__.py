"""Fitting the models to game records."""
