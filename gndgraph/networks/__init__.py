"""Who is who, and who is related to whom: questions that the index answers in time proportional to the answer."""
