"""The approximate methods: one function each, from a few values to its working."""
