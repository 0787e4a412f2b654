"""The English wording of every message: what is wrong, then what to do."""

_FILES = {
    "no-such-file": "There is no file or folder {path}.",
    "cannot-read": "{path} cannot be read: {reason}.",
    "cannot-write": "{path} was not saved: {reason}. Anything that was there is unchanged.",
    "no-backup": "The file was saved, but no backup of the previous save could be made: {reason}.",
    "no-autosave": "Unsaved work cannot be recovered after a crash, so save often. {reason}",
    "empty-file": "{path} is empty.",
    "file-too-large": "{path} holds {megabytes} MB, and Sibir reads at most {most} MB.",
    "unknown-format": "Sibir does not know the format of {path}. It opens {formats} and folders of CSV files.",
    "unwritable-format": "Sibir cannot write {path}. Use .sibir, .xlsx, or no extension for a folder of CSV files.",
    "unknown-sample": "There is no sample “{name}”. The samples are {samples}.",
    "newer-format": "{path} is in format version {version}, and this Sibir reads versions up to {known}. "
    "Update Sibir to open it.",
    "bad-version": "{path} gives its format version as “{version}”. It must be a whole number, such as {known}.",
    "bad-json": "{path} is not valid JSON at line {line}, column {position}: {reason}.",
    "not-sibir": '{path} is not a Sibir project. A project is a JSON object with "format": "sibir".',
    "not-a-table": 'This table must be a list of rows, each like {{"id": "A"}}.',
    "not-a-row": 'A row must be an object of column names and values, like {{"id": "A"}}.',
    "table-twice": "Both “{one}” and “{other}” would be the {name} table. Rename or remove one.",
    "no-jobs-table": "{path} has no sheet or file named jobs, only {names}. Name the one with the jobs “jobs”.",
    "no-csv-files": "{path} holds no CSV files. A project folder has at least jobs.csv.",
    "no-header": "No row names the columns. Add a row with {names} above the data.",
    "column-twice": "Two columns are named “{name}”. Rename or remove one.",
    "bad-workbook": "{path} is damaged, has a password, or is not an Excel workbook ({reason}).",
    "sheet-too-large": "The sheet reaches row {rows} and column {columns}, more than the {most} cells that Sibir "
    "reads. Clear stray cells far from the table.",
    "too-large-for-excel": "Excel holds at most {most} rows and {columns} columns a sheet, and this table has more. "
    "Save as .sibir or as a CSV folder.",
    "text-too-long-for-excel": "Excel holds at most {most} characters a cell. Save as .sibir or as a CSV folder.",
    "bad-sheet-name": "Excel does not allow this name for a sheet. Rename the table, or save as .sibir.",
    "reserved-table-name": "A .sibir file uses this name for itself. Rename the table.",
    "broken-text": "This text holds half of a character and cannot be saved. Type it again.",
    "bad-csv": "This row cannot be read: {reason}. Check its quotation marks.",
    "row-too-long": "This row has {count} cells but the header names {columns}. "
    "Put quotation marks round text that holds “{separator}”, or name the extra column.",
    "not-text": "{path} is not a text file. Save it again as CSV in UTF-8.",
    "bad-encoding": "{path} is not in {encoding}: see line {line}. Save it as UTF-8, or name its encoding.",
    "unknown-encoding": "“{encoding}” is not an encoding that Sibir knows. Try utf-8, cp1251 or cp1252.",
    "guessed-encoding": "{path} is not in UTF-8, so it was read as {encoding}; line {line} then says “{sample}”. "
    "If that looks wrong, save it as UTF-8 or name its encoding.",
    "file-left-out": "{path} is not one of the project's tables and cannot be read as a table, so it is left out.",
    "other-tables-beside": "Only this file was read. Open its folder to bring in {names} too.",
    "bad-instance-line": "Line {line} of {path} should hold {expected}, but says “{typed}”.",
    "instance-ends": "{path} ends before {expected}. It may be cut short.",
    "several-modes": "Line {line} of {path} gives job {job} {modes} modes. Sibir reads single-mode instances.",
    "bad-option": "The {name} cannot be “{typed}”. Choose from {choices}.",
    "option-too-small": "The {name} cannot be {typed}; the least is {least}.",
    "out-for-several": "--out saves one project. Give one file, or leave it out.",
    "not-converted": "Nothing was written. Add --keep-errors to convert the project as it is.",
    "files-left": "Stopped. Files not scheduled: {count}.",
    "fault": "Sibir failed: {reason}. This is a fault in Sibir; please report it with the project.",
    "out-of-memory": "There is not enough memory for this project. Close other programs, or split the project.",
}

_TABLES = {
    "nearest": "Did you mean “{nearest}”?",
    "more-of-a-kind": "{count} more of the same kind are not listed.",
    "no-jobs": "The project has no jobs. Add rows with an id and a duration.",
    "too-many-rows": "The table has {rows} rows, and Sibir takes at most {most}.",
    "too-long": "The schedule would run to period {periods}. With these limits and steps Sibir plans at most {most} "
    "periods. Check durations and limits, or use a longer period or fewer steps.",
    "too-long-for-supply": "At this limit, {resource} would not arrive before period {periods}, and Sibir plans this "
    "project for at most {most} periods. Check the limit and the volumes, and that they are in the same unit.",
    "own-table": "This is not one of Sibir's tables, so it is kept but not used.",
    "own-column": "This is not one of Sibir's columns, so it is kept but not used.",
    "own-setting": "“{key}” is not one of Sibir's settings, so it is kept but not used.",
    "missing-column": "The table has no {name} column. Add it.",
    "blank-cell": "The {name} is blank. Fill it in, or remove the row.",
    "duplicate-id": "“{id}” is already used in row {first}. Rename or remove one of the two.",
    "bad-number": "“{typed}” is not a number. Type the {name} in digits alone, such as 12 or 2.5.",
    "ambiguous-number": "“{typed}” could be {whole} or {part}. Type one of those.",
    "date-for-number": "“{typed}” is a date. Give the {name} as a number of periods from the project's start.",
    "formula-without-value": "The formula “{typed}” has no stored value. Open the workbook in a spreadsheet "
    "program and save it, or type the number.",
    "number-too-small": "The {name} is {value}. It must be at least {least}.",
    "number-too-large": "The {name} is {value}, and Sibir takes at most {most}. Check the number and its unit.",
    "number-not-whole": "The {name} is {value}. It must be a whole number.",
    "bad-choice": "“{typed}” is not a {name} that Sibir knows. Choose from {choices}.",
    "bad-date": "“{typed}” is not a date. Type it as year-month-day, such as 2027-03-01.",
    "ambiguous-date": "“{typed}” could be {one} or {other}. Type one of those.",
    "unknown-job": "There is no job “{id}”. Correct the id, or add the job.",
    "unknown-resource": "There is no resource “{id}”. Correct the id, or add it to the resources table.",
    "unknown-shape": "There is no shape “{id}”. Correct the name, or add it to the shapes table.",
    "unknown-cluster": "The clusters table has no “{id}”, so its jobs get no zone from it. Add it, or correct the id.",
    "unknown-zone": "No job is in zone “{id}”, so its limit holds nothing back. Correct the name, or remove its rows.",
    "unused-event": "No job goes from or to event “{id}”. Correct the id, or remove the row.",
    "bad-link": "“{typed}” is not a link. Write an id, then FS, SS, FF or SF and a lag in periods, as in “B SS+2”.",
    "links-with-commas": "“{typed}” lists jobs with commas. Use semicolons: “{fixed}”.",
    "lag-too-large": "A lag is longer than the {most} periods that Sibir takes. Check the number.",
    "cycle": "These jobs wait for each other in a cycle: {chain}. Remove one of the links.",
    "outline-cycle": "These jobs are each other's parents: {chain}. Clear one of the parents.",
    "unlinked-jobs": "Linked to nothing ({count}): {jobs}. Link them, unless they may happen at any time.",
    "loose-beginnings": "The network begins in several places; {count} jobs wait for nothing: {jobs}. "
    "Check that no link is missing.",
    "loose-ends": "The network ends in several places; nothing waits for {count} jobs: {jobs}. "
    "Check that no link is missing.",
    "dummy-with-duration": "“{job}” is a dummy, which takes no time. Set its duration to 0, or its kind to waiting.",
    "pin-off-grid": "{value} is not on the grid of {steps} a period. Pin the job at {before} or {after}, "
    "or change the project's steps.",
    "limit-without-kind": "“{resource}” has a limit but no kind. Choose storable (what is unused carries over), "
    "non-storable (an amount a period) or capacity (how many at once).",
    "limit-backwards": "The row ends in period {last}, before it begins in period {first}. Swap or correct them.",
    "limits-overlap": "This row and row {other} overlap: both give “{resource}” an amount in periods {first} to "
    "{last}. Shorten one of them.",
    "bad-weights": "“{typed}” is not a shape. Give numbers that are not negative and not all 0, as in “3 2 1”.",
    "too-many-pieces": "The shape has {count} pieces, and Sibir takes at most {most}.",
    "no-amount": "The profile has neither a volume nor a rate. Give one of them.",
    "volume-and-rate": "The volume is {volume}, but the rate comes to {by_rate}. Clear one of them.",
    "resources-on-dummy": "“{job}” is a dummy, which uses no resources. Remove this profile of “{resource}”, "
    "or make the job actual.",
    "resources-on-waiting": "“{job}” is a waiting job, which uses no resources. Remove this profile of “{resource}”, "
    "or make the job actual.",
    "capacity-produced": "“{resource}” is a capacity, which no job can produce. Raise its limit in the limits table, "
    "or change its kind.",
    "capacity-lump": "“{job}” takes the capacity “{resource}” in no time. Give the profile a duration, "
    "or change the resource's kind.",
    "lump-continues": "A lump has no intensity to continue with. Give the profile a duration, or a rate in place "
    "of its volume.",
    "rate-for-no-time": "“{job}” has this rate of “{resource}” for no time, so it uses none. "
    "Give a volume or a duration if it should.",
    "no-horizon": "This profile continues, but the project does not say until when. "
    "Add a horizon to the project table.",
}

_EDITS = {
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

_CHAIN = " The chain {chain} begins at {begins} at the earliest. Shorten it, or move the"
_NOT_PROOF = " A schedule may still exist."

_SCHEDULES = {
    "job-overrun": "“{job}” cannot finish before {finish}, which is {overrun} after its deadline of {deadline}."
    + _CHAIN
    + " deadline.",
    "event-overrun": "Event “{event}” cannot happen before {finish}, which is {overrun} after its deadline of "
    "{deadline}." + _CHAIN + " deadline.",
    "project-overrun": "The project cannot finish before {finish}, which is {overrun} after its deadline of "
    "{deadline}." + _CHAIN + " deadline.",
    "pin-overrun": "“{job}” cannot start before {start}, which is {overrun} after its pin at {pinned}."
    + _CHAIN
    + " pin.",
    "event-released-late": "Event “{event}” is released at {release}, which is {overrun} after its deadline of "
    "{deadline}. Move one of them.",
    "shortage-by-period": "“{resource}” is short by {shortfall} in period {period}. By then the jobs that deadlines "
    "and pins hold need {needed} in all, and at most {supplied} has arrived. The largest are {jobs}. "
    "Supply more by then, or move a deadline or pin.",
    "shortage-for-good": "“{resource}” is short by {shortfall}: the jobs need {needed} in all, and only {supplied} "
    "ever exists. The largest are {jobs}. Supply more, or cut the volumes.",
    "fixed-jobs-clash": "“{resource}” is short by {shortfall} in period {period}. Pins and deadlines fix {jobs} there; "
    "they need {needed}, and there is at most {supplied}. Raise the limit, or move a pin or deadline.",
    "job-exceeds-total": "“{job}” needs {needed} of “{resource}”, but only {supplied} ever exists: {shortfall} short. "
    "Supply more, or cut its volume.",
    "job-exceeds-capacity": "“{job}” needs {needed} of “{resource}” at once, but there is never more than {most}. "
    "Raise the limit by at least {shortfall}, or spread the job's need over more time.",
    "job-exceeds-period": "“{job}” needs {needed} of “{resource}” in one period, but no period has more than {most}. "
    "Raise the limit by at least {shortfall}, or spread the job's need over more time.",
    "job-never-fits": "“{job}” can start from {earliest}, but from then on there is never enough “{resource}” "
    "throughout it, at a time that suits its other resources. Raise or extend the limit.",
    "job-misses-window": "“{job}” must start between {earliest} and {latest}, and at no start in that span is there "
    "enough “{resource}” along with its other resources. Raise the limit, or move a deadline or pin.",
    "stuck": "No schedule was found: beside the jobs placed so far, there is never enough “{resource}” for “{job}”."
    + _NOT_PROOF
    + " Raise the job's priority or the limit.",
    "stuck-before-deadline": "No schedule was found: “{job}” must start by {latest}, and beside the jobs placed so far "
    "there is too little “{resource}”." + _NOT_PROOF + " Raise the job's priority or the limit, or move the deadline.",
    "stuck-on-pins": "No schedule was found that produces “{resource}” in time for the pinned jobs."
    + _NOT_PROOF
    + " Pin the jobs that produce it, or raise the limit.",
    "no-order-fits": "No order of the jobs keeps all the limits, pins and deadlines at once. This is proven. Raise"
    " a limit, or move a deadline or pin.",
    "conflict": "The following conditions ({count}) cannot all be kept, even without the project's other "
    "deadlines, pins and limits.",
    "conflict-job": "In the conflict: “{job}” must finish by {time}.",
    "conflict-event": "In the conflict: event “{event}” must happen by {time}.",
    "conflict-project": "In the conflict: the project must finish by {time}.",
    "conflict-pin": "In the conflict: “{job}” is pinned at {time}.",
    "conflict-limit": "In the conflict: the limit of “{resource}”.",
    "least-lateness": "This schedule misses deadlines. It keeps every limit, and is the least late that was found: "
    "{total} periods in all, over these jobs ({count}): {jobs}.",
    "not-found": "No schedule was found." + _NOT_PROOF,
    "stopped": "Scheduling was stopped before any schedule was found.",
    "rejected-by-verifier": "The schedule that was found failed verification, so it is not shown. "
    "This is a fault in Sibir; please report it with the project.",
    "used-after-limit-ends": "The limit of “{resource}” ends with period {period}, and jobs use {amount} after that, "
    "unchecked. Extend its rows if it should go on.",
}

_BREACHES = {
    "saved-schedule-stale": "The saved schedule is not valid for the project as it now stands. Schedule it again. "
    "The first fault: {fault}",
    "jobs-without-start": "No start is given for {count} of the jobs: {jobs}.",
    "start-off-grid": "“{job}” starts at {start}, which is not on the grid of {steps} a period from time 0.",
    "release-broken": "“{job}” starts at {actual}, which is {by} before its release at {allowed}.",
    "deadline-broken": "“{job}” finishes at {actual}, which is {by} after the deadline of {allowed}.",
    "pin-broken": "“{job}” starts at {actual}, but is pinned at {allowed}.",
    "event-broken": "“{job}” starts at {actual}, but the event it goes from happens at {allowed}.",
    "event-deadline-broken": "Event “{event}” happens at {actual}, after its deadline of {allowed}.",
    "link-broken": "“{job}” is {by} too early for its {type} link from “{before}”.",
    "stock-overdrawn": "“{resource}” runs out in period {period}: {use} is used by then, of {limit} supplied. "
    "Periods short: {count}.",
    "period-overdrawn": "“{resource}” is over its limit in period {period}: {use} is used, of {limit}. "
    "Periods over: {count}.",
    "capacity-overdrawn": "“{resource}” is over its limit in period {period}: {use} is needed at once, of {limit}. "
    "Periods over: {count}.",
}

ENGLISH = _FILES | _TABLES | _EDITS | _SCHEDULES | _BREACHES
