"""The window: it shows the model and sends it commands."""
