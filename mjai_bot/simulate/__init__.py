"""Hands played out in compiled code: the table, its policy, and what is measured with them."""
