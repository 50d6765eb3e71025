"""Tables, summaries and files made for people to read."""
