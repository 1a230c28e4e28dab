"""What a clinician reads first: a few measures, among other people and against earlier ones."""
