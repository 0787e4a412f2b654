"""Messages about other tools' files. Those of the import summary each count and name what they befell."""

WORDING = {
    "bad-xml": "{path} is damaged or cut short: its XML goes wrong at line {line}, column {position} ({reason}).",
    "xml-entities": "{path} declares XML entities, which no planning tool writes and which can exhaust memory, so "
    "it was not read.",
    "unknown-xml": "{path} is XML, but its “{root}” holds no plan of MS Project or GanttProject.",
    "p6-xml": "{path} is in P6's own XML, which Sibir does not read. Export it from P6 as XER.",
    "not-xer": "{path} is not a P6 XER file: it does not begin with ERMHDR.",
    "bad-xer-line": "Line {line} of {path} does not fit its table. The file is damaged; export it again.",
    "xer-ends": "{path} is cut short: it lacks the closing line %E. Export or copy it again.",
    "xer-without-projects": "{path} holds no project. In P6, export a project, not only resources or roles.",
    "unknown-project": "{path} holds no single project “{typed}”. Its projects are {ids}.",
    "not-mpp": "{path} is not an MS Project file.",
    "no-mpxj": 'Opening {path} needs MPXJ. Install Sibir\'s extra “mpp” (pip install "sibir[mpp]"), or save the plan '
    "from MS Project as XML.",
    "no-java": "Opening {path} needs Java, which could not be started ({reason}). Install Java, or save the plan "
    "from MS Project as XML.",
    "mpp-locked": "{path} has a password. Save it from MS Project without one.",
    "bad-mpp": "{path} is damaged, or is not an MS Project file ({reason}).",
    "mpp-too-slow": "{path} was not read within {seconds} seconds. Save it from MS Project as XML.",
    "too-many-calendar-days": "The calendars of {path} list more than {most} exceptional days, the most that Sibir "
    "reads.",
    "import-bad-field": "{path}, {place}: {field} should be {expected}, but says “{typed}”.",
    "import-blank-field": "{path}, {place}: {field} is missing.",
    "import-id-twice": "Two tasks in {path} have the id {id}, so their links cannot be told apart.",
    "import-too-long": "In {path}, task {id} lies more than {most} working days from the start. Check its duration "
    "and lags.",
    "export-too-late": "MS Project knows dates from 1984 to 2149, and this schedule runs from {first} to {last}.",
    "import-counts": "Imported. Jobs: {jobs}; headings: {headings}; links: {links}; resources: {resources}.",
    "import-one-project": "The file holds several projects, and {id} was opened. The others are {others}; choose "
    "one when opening, or with --project.",
    "import-no-start": "The file gives no start date, so the project starts on {date}.",
    "import-uneven-days": "Some working days are shorter or longer than {hours} hours. Each counts as one day, and "
    "durations were fitted to the stored dates.",
    "import-status-left-out": "The status date, {date}, was left out, because the file still plans work before it, "
    "as in job {id}. Set it to move that work on.",
    "import-deadline-missed": "The project should finish by {date}. Its links or limits may not allow that, so it "
    "has no deadline.",
    "import-baseline-absent": "The project's baseline is not in the file, so it was not imported.",
    "import-summary-links": "Links on summary tasks now join the jobs under them ({count}): {names}.",
    "import-summary-links-by-one": "Links from a summary task's start or to its finish now use the job that starts "
    "first or finishes last in it ({count}): {names}.",
    "import-gates": "Dummy jobs were added to stand for very many links between summary tasks ({count}): {names}.",
    "import-link-within-summary": "Links between a summary task and a task under it were dropped ({count}): {names}.",
    "import-link-to-nothing": "Links to tasks that were not imported were dropped ({count}): {names}.",
    "import-links-in-cycle": "Links that would close a cycle were dropped ({count}): {names}.",
    "import-summary-resources": "Resources assigned to summary tasks were dropped ({count}): {names}. Assign them "
    "to jobs.",
    "import-summary-date": "Jobs keep their own release or deadline in place of their summary's ({count}): {names}.",
    "import-summary-constraints": "Constraints on summary tasks now hold for each job under them ({count}): {names}.",
    "import-summary-constraints-lost": "Constraints on a summary task's latest start or earliest finish were "
    "dropped ({count}): {names}.",
    "import-constraints-missed": "Constraints that the links do not allow became notes, not deadlines ({count}): "
    "{names}.",
    "import-constraints-at-risk": "Constraints that may not be met within the resources' limits became notes, not "
    "deadlines ({count}): {names}.",
    "import-by-hand": "Manually scheduled tasks have their dates as releases, and may now move later ({count}): "
    "{names}.",
    "import-held": "Tasks stored later than their links require, as after levelling, have that date as a release "
    "({count}): {names}. Clear it to let them move.",
    "import-as-late": "Tasks set to start as late as possible are held on their stored dates by releases ({count}): "
    "{names}.",
    "import-spanning": "Level-of-effort and WBS summary activities became jobs of fixed duration ({count}): {names}.",
    "import-own-calendar": "Tasks' own calendars were dropped; each task lasts the project's working days between "
    "its dates ({count}): {names}.",
    "import-elapsed": "Elapsed durations became the working days that they now cover ({count}): {names}.",
    "import-stretched": "Tasks that are split or follow their resources' calendars last from their stored start to "
    "their stored finish ({count}): {names}.",
    "import-no-duration": "Tasks with no duration were given one day ({count}): {names}.",
    "import-trimmed": "Durations were trimmed to keep their finish days, since jobs start only on steps ({count}): "
    "{names}.",
    "import-other-dates": "Jobs finish on other days than the file stores, because those do not follow from its "
    "links and durations ({count}): {names}.",
    "import-percent-lags": "Percent lags became days, and no longer follow the duration ({count}): {names}.",
    "import-lag-calendar": "Lags in elapsed time or on another calendar became the working days that they now cover "
    "({count}): {names}.",
    "import-lags-shortened": "Lags were shortened where the stored dates break a link ({count}): {names}.",
    "import-percent-done": "Tasks with a percentage complete are taken to have run on their planned dates "
    "({count}): {names}.",
    "import-inactive": "Inactive tasks were left out ({count}): {names}.",
    "import-external": "Other projects' tasks were left out ({count}): {names}.",
    "import-subprojects": "Inserted projects were not opened; only what this file holds of them is here ({count}): "
    "{names}.",
    "import-renamed": "Activities that repeat an id were given a number after it ({count}): {names}.",
    "import-fields": "Outline codes and custom fields with no plain value or name were dropped ({count}): {names}.",
    "import-steps": "Activities' steps were dropped ({count}): {names}.",
    "import-project-note": "The project's own notes were dropped ({count}): {names}.",
    "import-wbs-notes": "Notebooks of the WBS were dropped ({count}): {names}.",
    "import-costs": "Costs and rates were dropped ({count}): {names}.",
    "import-roles": "Roles with no resource became resources with no limit ({count}): {names}.",
    "import-resource-calendars": "Resources with calendars of their own now work by the project's, less their "
    "personal days away ({count}): {names}.",
    "import-limits-raised": "Limits were raised to what a single job needs ({count}): {names}.",
    "import-availability-goes-on": "Resources whose availability runs out stay available afterwards, so that every "
    "job can be placed ({count}): {names}.",
    "import-material-limits": "Materials' units an hour were not taken as limits ({count}): {names}.",
    "import-flat-contours": "Work spread by hand is now spread evenly ({count}): {names}.",
    "import-negative-amounts": "Assignments of negative amounts were dropped ({count}): {names}.",
    "import-no-time-to-work": "Assignments were dropped from tasks that lie wholly outside the project's working "
    "time ({count}): {names}.",
}
