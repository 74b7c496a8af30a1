"""Text to untyped syntax trees."""
