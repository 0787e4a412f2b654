"""Messages about reading other people's spreadsheets."""

WORDING = {
    "bad-column-flag": "“{typed}” does not say which column it is about. Write it as in Days=duration.",
    "bad-separator": "“{typed}” cannot be the separator. Give one character, or the word tab.",
}
