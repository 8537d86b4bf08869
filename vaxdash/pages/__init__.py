"""The pages. Each is a pure function from its link to a Dash tree; `controller` drives them."""
