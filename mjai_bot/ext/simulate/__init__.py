"""A whole table, and the policy that plays hands out."""
