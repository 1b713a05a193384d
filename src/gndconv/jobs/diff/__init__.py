"""Compare two files record by record, and judge the changes by the edit permissions."""
