"""HTML templates. Every value is escaped unless a template says otherwise."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, Template


@cache
def _environment() -> Environment:
    folders = [PackageLoader(f"linefields.{package}") for package in ("chapters", "reports")]
    return Environment(
        loader=ChoiceLoader(folders),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def template(name: str) -> Template:
    """A file of the `templates` folder of the chapters or of the reports."""
    return _environment().get_template(name)


def render(name: str, **values: object) -> str:
    """Fill in a template."""
    return template(name).render(**values)
