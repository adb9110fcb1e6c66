"""Each function turns a study into one chart, or into None where the study has no such thing."""
