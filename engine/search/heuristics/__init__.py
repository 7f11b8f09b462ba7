"""What the search decides, when it restarts, and which learnt clauses it keeps."""
