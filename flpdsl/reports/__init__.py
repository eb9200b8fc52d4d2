"""Results as people and other programs read them: terminal, JSON, drawings, tables and the page."""
