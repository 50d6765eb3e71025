"""The one error that stops a command."""


class CourseError(Exception):
    """A fault that the instructor must mend. A fault in a student's notebook is never one."""
