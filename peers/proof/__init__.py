"""Compares sigcodec's schemas with pycrate and tshark. docs/catalogue.md has the method."""
