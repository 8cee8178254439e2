"""The steps that turn a building file into a `Model`. `steps.expand` calls them in order."""
