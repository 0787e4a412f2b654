"""Messages about modules and objects."""

WORDING = {
    "unknown-module": "There is no module “{id}”. Correct the id, or add it to the modules table.",
    "unknown-object": "There is no object “{id}”. Correct the id, or add it to the objects table.",
    "unknown-arc": "Module “{module}” has no arc “{id}”. Correct the name, or add the arc to the module.",
    "unknown-module-event": "Module “{module}” has no event “{id}”. Name one that its arcs run between.",
    "unknown-object-or-event": "There is no object or event “{id}” to wait for. Correct the name, or remove it.",
    "waits-for-no-module": "Object “{id}” has no module, and so no last event. Name the event to wait for.",
    "after-without-module": "Object “{object}” has no module, so it waits for nothing here. Link its jobs instead.",
    "arc-without-module": "Arc “{id}” needs an object that has a module. Name one, or clear the arc.",
    "arc-twice": "Object “{object}” already has arc “{id}”, in row {first}. Remove one, or clear its arc.",
    "event-with-slash": "“{id}” cannot be a module's event: a slash separates an object from its event.",
    "module-cycle": "The arcs of module “{module}” go round in a circle: {chain}. Change an event of one of them.",
    "object-without-jobs": "Object “{object}” has none of its module's arcs, so it takes no time.",
    "event-set-by-module": "The module puts “{event}” here in place of “{typed}”. To link the job by hand, clear "
    "its arc.",
    "row-set-by-module": "That row comes from a module, so it is back. Set a profile's amount to 0, or change the "
    "module or the object.",
    "no-standard-module": "There is no module “{id}” in the project, and the standard ones are {modules}.",
    "mend-first": "The network cannot be redrawn while the project has errors.",
    "drawn-on-arrows": "The network is now on arrows. Events: {events}; dummies: {dummies}.",
    "links-stay": "Links that stay in predecessors, since they have a type or a lag or touch a module's arc: {count}.",
    "drawn-on-nodes": "The network is now on nodes. Dummies removed: {dummies}; milestones added: {milestones}.",
    "objects-detached": "Objects that keep their jobs but no longer follow a module: {count}.",
    "merge-needs-two": "A programme needs two projects or more.",
    "merge-of-invalid": "“{project}” has errors, so nothing was merged.",
    "merge-of-periods": "The period of “{first}” is {one}, and that of “{project}” is {other}. Projects must count in "
    "the same period to be merged.",
    "merge-of-resources": "The {name} of “{resource}” is “{other}” in “{project}”, and “{one}” in an earlier project. "
    "Make them agree, or give one resource another id.",
    "merged": "The programme is ready. It has not been saved yet.",
    "merged-with-prefix": "Some ids of “{project}” were taken, so its jobs, events, headings and objects now begin "
    "with “{prefix}”.",
    "merged-definitions": "“{project}” defines {ids} otherwise than an earlier project, so its own now begin with "
    "“{prefix}”.",
    "merged-limit": "The projects limit “{resource}” differently. The programme has the limit of “{project}”.",
    "merged-setting": "The setting “{name}” differs in “{project}”. The programme has that of the first project.",
    "merged-status": "The projects' status dates differ. The programme has the latest.",
    "merged-start-moved": "“{project}” starts within one of the programme's periods, and now starts with the next.",
    "module-in-use": "Module “{module}” has objects: {objects}. Delete them first, or give them another module.",
}
