"""One reader for readings, however they were saved: sheets → headings → cells → readings."""
