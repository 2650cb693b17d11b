"""One pane for each step. Panes read the document and send it edits; they never meet."""
