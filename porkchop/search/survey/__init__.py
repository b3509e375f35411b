"""`pc.survey`: the best transfer to each object of a catalogue."""
