"""What the service keeps: rows in a database, and encrypted files in a folder or a bucket."""
