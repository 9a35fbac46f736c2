"""From an Evaluation to a typeset document."""
