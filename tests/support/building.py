"""Short ways to write a test's project."""

from random import Random

import sibir


def job(name, duration, predecessors=None, /, **more):
    return {"id": name, "duration": duration, "predecessors": predecessors, **more}


def arrow(name, begin, end, duration, /, **more):
    return {"id": name, "from": begin, "to": end, "duration": duration, **more}


def uses(job, resource="R", **more):
    return {"job": job, "resource": resource, **more}


def row(first, last, amount, resource="R", **more):
    return {"resource": resource, "from": first, "to": last, "amount": amount, **more}


def resource(kind, limit=None, name="R"):
    return [{"id": name, "kind": kind, "limit": limit}]


def project(jobs, **tables):
    return sibir.Project.from_tables(jobs=jobs, **tables)


def scheduled(jobs, method="front", **tables):
    return sibir.schedule(project(jobs, **tables), method)


def places(messages):
    return [(message.code, message.table, message.row, message.column) for message in messages]


def errors(jobs, **tables):
    return [message for message in sibir.check(project(jobs, **tables)) if message.severity == "error"]


def crowded(seed, count=30, kind="capacity"):
    random = Random(seed)
    jobs = [
        job(f"J{n}", random.randint(1, 6), "; ".join(f"J{m}" for m in range(n) if random.random() < 1.5 / count))
        for n in range(count)
    ]
    profiles = [uses(each["id"], name, rate=random.randint(1, 7)) for each in jobs for name in "RS"]
    return project(jobs, resources=resource(kind, 10) + resource(kind, 10, "S"), profiles=profiles)
