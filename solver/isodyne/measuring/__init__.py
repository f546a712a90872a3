"""From a file's columns and the user's answers to an Intensity. Nothing that matters is guessed."""
