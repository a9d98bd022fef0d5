"""The usual types of weld defect, with their numbers in ISO 6520-1. Any text will do too."""

DEFECT_TYPES = {
    "2": "2011 gas pore",
    "3": "301 slag inclusion",
    "4": "401 lack of fusion",
    "5": "501 undercut",
    "6": "402 incomplete penetration",
    "7": "2013 clustered porosity",
    "8": "2014 linear porosity",
    "9": "2016 wormhole",
    "0": "100 crack",
}
"""By the key that chooses each."""
