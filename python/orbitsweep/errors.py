"""What the package raises."""


class InputError(ValueError):
    """The input is at fault. The message names the place, the value and what would be right."""


class StudyWarning(UserWarning):
    """The study runs, but may not do what was meant."""
