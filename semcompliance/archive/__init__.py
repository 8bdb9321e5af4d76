"""A whole site in one zip file, which either database and any later version can read.

manifest.json           the format, and the last migration of each app
tables/app.model.jsonl  a line of column names, then a line for each row
files/...               the file storage
"""

FORMAT = 1
MANIFEST = "manifest.json"
TABLES = "tables/"
FILES = "files/"
