"""Turns a project's tables into a plan, reporting every problem in one go."""

from sibir.messages import InvalidProject, Message
from sibir.model.plan import Plan
from sibir.model.project import Project
from sibir.model.validation.calendars import read_calendar
from sibir.model.validation.cell_checks import check_tables
from sibir.model.validation.dates import in_periods
from sibir.model.validation.findings import Findings
from sibir.model.validation.id_index import IdIndex
from sibir.model.validation.jobs import read_jobs
from sibir.model.validation.limits import read_limits
from sibir.model.validation.links import read_links
from sibir.model.validation.network import read_network
from sibir.model.validation.profiles import read_profiles, read_shapes
from sibir.model.validation.settings import read_settings


def check(project: Project) -> list[Message]:
    """Every error and warning in the project's tables, errors first."""
    try:
        return resolve(project).warnings
    except InvalidProject as invalid:
        return invalid.messages


def resolve(project: Project) -> Plan:
    """The plan that `project` describes. Raises InvalidProject with all of its errors."""
    typed = project.copy()
    findings = Findings(typed.notes)
    check_tables(typed, findings)
    calendar = read_calendar(typed, findings)
    project = in_periods(typed, calendar, findings)
    job_index = IdIndex(project.jobs.text("id"))
    resource_index = IdIndex(project["resources"].text("id"))
    jobs, events = read_jobs(project, job_index, findings)
    links = read_links(project.jobs, job_index, findings)
    graph = read_network(project.jobs, jobs, events, links, findings)
    limits = read_limits(project, resource_index, jobs, findings)
    shapes = read_shapes(project["shapes"], findings)
    profiles = read_profiles(project, job_index, resource_index, jobs, limits, shapes, findings)
    settings = read_settings(project, calendar, jobs, events, links, profiles, findings)
    if findings.has_errors:
        raise InvalidProject(findings.messages())
    return Plan(typed, settings, jobs, events, links, graph, limits, profiles, shapes.weights, findings.messages())
