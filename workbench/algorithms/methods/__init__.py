"""Thresholding methods. Every module here is found and loaded by the registry."""
