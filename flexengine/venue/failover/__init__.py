"""Which process trades: recovery, standing by, taking the lead and giving it up."""
