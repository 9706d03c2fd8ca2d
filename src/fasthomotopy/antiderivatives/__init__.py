"""The routes to an antiderivative of what is not a polynomial."""
