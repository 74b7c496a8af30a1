"""The engine's side of the web page. It runs under Pyodide, in a worker."""
