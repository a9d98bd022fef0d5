"""Enhancement and clean-up steps. Every module here is found and loaded by the registry."""
