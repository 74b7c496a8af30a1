"""The Python interface, which `qmlprove/__init__.py` exports."""
