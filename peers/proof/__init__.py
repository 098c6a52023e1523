"""Compares sigcodec's schemas with pycrate and tshark. README.md has the method."""
