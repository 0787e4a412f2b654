"""Messages about other tools' files. Those of the import summary each count and name what they befell."""

WORDING = {
    "import-summary-links": "Links on summary tasks now join the jobs under them ({count}): {names}.",
    "import-summary-links-by-one": "Links from a summary task's start or to its finish now use the job that starts "
    "first or finishes last in it ({count}): {names}.",
    "import-gates": "Dummy jobs were added to stand for very many links between summary tasks ({count}): {names}.",
    "import-link-within-summary": "Links between a task and itself or its own summary were dropped ({count}): {names}.",
    "import-link-to-nothing": "Links to tasks that were not imported were dropped ({count}): {names}.",
    "import-links-in-cycle": "Links that would close a cycle were dropped ({count}): {names}.",
    "import-summary-resources": "Resources assigned to summary tasks were dropped ({count}): {names}. "
    "Assign them to jobs.",
    "import-summary-date": "Jobs keep their own release or deadline in place of their summary's ({count}): {names}.",
}
