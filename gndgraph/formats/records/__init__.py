"""This package has the model of a catalogue record, the meaning of its fields, and the formats that it comes in."""
