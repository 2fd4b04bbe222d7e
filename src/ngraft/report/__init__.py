"""Tables, the terminal summary and the HTML report of a run."""
