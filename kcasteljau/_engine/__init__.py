"""Forms, blocks and threads. Nothing here knows any mathematics."""
