from tests.budget.conftest import own_cache  # noqa: F401
