"""`stratherm run`."""

from stratherm.ui.commands.common import CaseArgument, OutOption, save, show, warn


def run(file: CaseArgument, out: OutOption = None) -> None:
    """Solve a case, and write its temperatures as a table and as plots."""
    from stratherm.subjects.case import load, subject_of

    case = load(file)
    result, subject = case.solve(), subject_of(case)
    files = subject.run_files(result)
    show(subject.overview(result))
    warn(result.warnings)
    save(file, out, files)
