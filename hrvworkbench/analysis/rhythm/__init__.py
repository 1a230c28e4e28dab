"""What a Holter report says of the rhythm: rates, pauses, ectopy and episodes."""
