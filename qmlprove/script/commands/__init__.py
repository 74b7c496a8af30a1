"""One module for each family of commands. `script.command.FAMILIES` lists them."""
