"""Messages about edits that cannot be made."""

WORDING = {
    "id-taken": "“{id}” is already in use. Choose another id.",
    "id-needed": "Other cells refer to “{id}”, so its id cannot be blank. Type another id, or delete the row.",
    "id-with-separator": "“{id}” cannot be a job's id: semicolons and line breaks separate predecessors.",
    "id-replaced": "“{id}” is already in use, so the new row is “{new}”.",
    "column-name-taken": "A new column needs a name that no other has, and “{typed}” is not one.",
    "paste-too-wide": "The copied block has {count} columns, and only {room} are left from here. Paste further left, "
    "or copy it with a row of column names.",
    "paste-skipped": "Nothing was pasted into {columns}: Sibir works those out. To paste columns in another order, "
    "copy them with a row of their names.",
    "computed-column": "“{column}” is worked out by Sibir, and cannot be typed.",
    "sorted-rows": "Rows cannot be moved while the table is sorted. Click the column's heading until its arrow goes.",
    "linked-by-event": "These jobs meet at an event. To part them, give one of them another event.",
    "no-start-to-pin": "There is no current schedule to take the start from. Type it in the Pinned column.",
    "more-problems": "{count} more are not listed.",
    "not-in-sheet": "No cell holds “{typed}”.",
    "paste-too-long": "The copied block has {count} rows, and only {room} are left from here.",
}
