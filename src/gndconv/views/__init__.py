"""Fields and records laid out for people. The terminal and the page draw the same views."""
