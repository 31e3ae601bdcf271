"""MS Project's XML files, which it calls MSPDI."""
