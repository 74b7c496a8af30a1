"""What an exercise may use, how much work it may take, and what it earns."""
