"""The scripts and styles that the review shares with other pages."""
