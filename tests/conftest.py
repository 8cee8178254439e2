pytest_plugins = ["tests.service.fixtures", "tests.pages.fixtures", "tests.manual.fixtures"]
