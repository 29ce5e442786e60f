"""What the readers refuse to work on. Each limit is several times the largest real log."""

MAX_FILE_BYTES = 10_000_000
MAX_UNPACKED_BYTES = 30_000_000
"""The text parts of an office document, which are mostly markup."""
MAX_TAGS = 600_000
"""Of an office document or a web page. It is enough for a table of 2,000 QSOs with 300 tags in each row."""
MAX_LINES = 100_000
MAX_LINE_LENGTH = 10_000
MAX_QSOS = 30_000
MAX_WORDS_IN_QSO = 40
MAX_LINES_WITH_SPARE_WORDS = 1_000
MAX_LOGS_IN_FILE = 30
MAX_TABLE_QSOS = 5_000
"""A table is slower to read, since each uneven row is lined up with the others."""
MAX_TABLE_LINES = 15_000
MAX_WORDS_IN_ROW = 48
MAX_ROW_LENGTH = 1_000
MAX_SHEET_CELLS = 2_000_000
"""Of a spreadsheet, counting the empty ones up to its furthest."""
MAX_RTF_BYTES = 3_000_000
"""Without its pictures."""
MAX_NESTING = 100
"""Of the XML elements in an office document."""
MORE_THAN_A_LETTER_CITES = 15
"""Text with fewer QSOs than this may be a letter that quotes some, and needs more proof that it is a log."""
