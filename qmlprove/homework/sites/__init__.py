"""What goes back to a course site: its own gradebook, filled in, and a zip of feedback."""
