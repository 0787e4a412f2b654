"""Messages about variants, sizing and risk."""

WORDING = {
    "variant-without-job": "The variant names the job “{id}”, which the project does not have. "
    "Correct the id, or remove the row.",
    "variant-without-resource": "The variant names the resource “{id}”, which the project does not have. "
    "Correct the id, or remove the row.",
    "variant-without-event": "The variant names the event “{id}”, which no job goes from or to. "
    "Correct the id, or remove the row.",
    "variant-without-object": "The variant names the object “{id}”, which the project does not have. "
    "Correct the id, or remove the row.",
    "variant-without-zone": "The variant names the zone “{id}”, which the project does not have. "
    "Correct the name, or remove the row.",
    "change-takes-no": "A change of the kind “{change}” takes no {name}. Clear the cell, or choose another change.",
    "change-of-two": "The row names both “{one}” and “{other}”. Give each a row of its own.",
    "nothing-left-out": "The row leaves nothing out. Name a job, an object or a zone.",
    "value-or-percent": "Give either a new value or a percent to add, such as -20.",
    "one-duration-for-many": "A new duration needs one job. For several jobs, give a percent.",
    "small-percent": "This is read as {value}%. For {meant}%, type {meant}.",
    "optimistic-too-long": "The optimistic duration is {value}, longer than the likely {duration}. Correct one.",
    "pessimistic-too-short": "The pessimistic duration is {value}, shorter than the likely {duration}. Correct one.",
    "range-on-dummy": "“{job}” is a dummy, which takes no time. Clear the cell, or make the job a waiting one.",
}
