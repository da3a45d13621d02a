from tests.processes.conftest import own_folders

__all__ = ["own_folders"]
