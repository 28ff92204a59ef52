"""What a profile can give: the outcome cone, its certificates, and the questions that it answers."""
