"""The words of a report in another language. The code writes English, and a catalogue gives the French."""
