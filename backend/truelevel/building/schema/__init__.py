"""The building file as pydantic models, one module a topic."""
