"""A decision as words and figures, for replies, tables and pages."""
