"""What the ledger says of each paper. `tools/make_ledger.py` puts the page together."""
