"""From what a user brings to a Problem: a reader or an adapter makes a draft, and `build` checks it."""
