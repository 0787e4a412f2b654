"""Messages about reports."""

WORDING = {
    "nothing-to-report": "There is no schedule to report on.",
    "nothing-to-draw": "There is nothing to draw.",
    "no-such-resource": "There is no resource “{id}”.",
    "no-such-job": "There is no job “{id}”.",
    "no-such-group": "No job is in the group “{id}”.",
    "only-needs-by": "Say which grouping the group belongs to, as in --by cluster.",
    "roll-up-too-fine": "A roll-up must be longer than the project's period ({period}), and “{unit}” is not.",
    "roll-up-needs-start": "A roll-up ({unit}) of this period ({period}) needs dates. Give the project a start date.",
    "option-out-of-range": "The {name} is {typed}. It must be from {least} to {most}.",
    "table-too-large": "The table would have {rows} rows, and Sibir makes at most {most}. Roll it up, or choose fewer "
    "resources.",
    "workbook-too-large": "The workbook would have {cells} cells, and Sibir writes at most {most}. Roll it up, choose "
    "one table or fewer resources, or write CSV.",
    "gantt-too-long-for-excel": "The Gantt chart has {rows} lines, and a sheet of Excel holds {most}. Choose a group.",
    "too-many-pages": "This would take {pages} pages or more, and Sibir makes at most {most}. Choose larger paper, a "
    "roll-up, one table or one group.",
    "picture-too-large": "The picture would be {width} by {height}, which is too large for PNG. Write SVG or PDF, or "
    "choose one group.",
    "diagram-too-large": "A diagram of these {jobs} jobs is too large or too tangled to draw; the most is {most}. "
    "Choose a grouping, to get a diagram of each group.",
    "diagram-too-small": "The diagram is shrunk to {percent}%, too small to read. Choose larger paper, tiles or a "
    "grouping.",
    "letters-missing": "No font on this computer has {letters}, so boxes stand in their place. Install one, such as "
    "Noto Sans for that script.",
    "cannot-print": "Nothing could be printed on {path}. Check that it is there and may be written to.",
    "unknown-report-format": "Sibir cannot write a report as {path}. Use one of {formats}.",
    "not-in-this-format": "{path} cannot hold “{table}”. That format holds one of {tables}.",
}
