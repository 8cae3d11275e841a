"""The widgets that every analysis's page is made of."""
