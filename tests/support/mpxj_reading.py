"""Run as a script: prints, as JSON, how MPXJ reads an MS Project file and where its copy of Project's rules puts it."""

import json
import sys

import jpype
import mpxj  # noqa: F401


def moments(tasks):
    return {str(task.getName()): [str(task.getStart()), str(task.getFinish())] for task in tasks}


jpype.startJVM()
project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(sys.argv[1])
tasks = [task for task in project.getTasks() if not task.getSummary()]
read = {
    "stored": moments(tasks),
    "ids": [str(task.getText(1)) for task in tasks],
    "parents": {str(task.getName()): str(task.getParentTask().getName()) for task in tasks},
    "links": [
        f"{each.getPredecessorTask().getName()} {task.getName()} {each.getType()} {each.getLag()}"
        for task in tasks
        for each in task.getPredecessors()
    ],
    "work": [
        f"{each.getTask().getName()} {each.getResource().getName()} {each.getWork()}"
        for each in project.getResourceAssignments()
    ],
}
jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")().schedule(project, project.getProjectProperties().getStartDate())
print("\n" + json.dumps(read | {"scheduled": moments(tasks)}))
