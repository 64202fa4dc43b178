"""Times orbitsweep beside its peers, and prints the results as Markdown."""
