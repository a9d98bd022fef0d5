"""Readers and writers: images, masks, tables, reports."""
