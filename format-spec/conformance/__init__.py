"""Generates the conformance files."""
