"""Who is this? The facts of each person, one scorer for how alike two are, and the search for candidates."""
