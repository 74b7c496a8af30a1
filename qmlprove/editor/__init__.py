"""What an editor knows about a script. The language server and the browser share it."""
