"""Weather as people download it: from a station's file or a plain table to one temperature an hour."""
