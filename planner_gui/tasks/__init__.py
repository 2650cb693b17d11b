"""Engine work for the document: when it runs, when it is outdated and where results go."""
