"""What to show a reviewer: families of beats, and the decisions that matter most."""
