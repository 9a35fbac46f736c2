"""Declared procedures: from a job to its Evaluation."""
