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
    "module-in-use": "Module “{module}” has objects: {objects}. Delete them first, or give them another module.",
}
