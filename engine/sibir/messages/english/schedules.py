"""Messages about a schedule, or why there is none."""

_CHAIN = " The chain {chain} begins at {begins} at the earliest. Shorten it, or move the"
_NOT_PROOF = " A schedule may still exist."

WORDING = {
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
