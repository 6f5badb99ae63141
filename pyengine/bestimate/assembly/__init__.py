"""From a case to what is valued: its curves, its scenarios and its insurer."""
