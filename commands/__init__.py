"""One module a command. Each has `run(arguments)`, which returns what to print."""
