"""Workbooks as files: reading every format, and writing results without touching what is the user's."""

from xlcpm.hosts.files.disk import write_new
from xlcpm.hosts.files.file_book import FileBook, open_book
from xlcpm.hosts.files.saving import new_workbook, save

__all__ = ["FileBook", "new_workbook", "open_book", "save", "write_new"]
