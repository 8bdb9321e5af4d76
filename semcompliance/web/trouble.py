"""Plain words for failures that are not the input's fault."""

from django.db import DatabaseError, OperationalError

from calculations.faults import Fault, is_out_of_room

DISK_FULL = Fault("The disk is full, so nothing was saved.", "Free some space, then try again.")
LOGGED = Fault("The fault is in the site, and it has been logged.", "Try again, then tell an administrator.")


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return is_out_of_room(error)
    said = str(error).lower()
    return isinstance(error, DatabaseError) and ("disk is full" in said or "no space left" in said)


def describe(error: Exception) -> Fault:
    if is_disk_full(error):
        return DISK_FULL
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return Fault(f"{place}{error.strerror or error}.", "Check the name, and that you may read and write there.")
    if isinstance(error, OperationalError) or type(error) is DatabaseError:
        return Fault(f"The database cannot be used: {error}", "Check DATABASE_URL or SEMCOMPLIANCE_HOME.")
    if isinstance(error, MemoryError):
        return Fault("The machine ran out of memory.", "Split the file, or use a machine with more memory.")
    return Fault(
        f"The program failed ({type(error).__name__}: {error}).",
        "This is a fault in semcompliance. Run it again with SEMCOMPLIANCE_LOG=debug and report what it prints.",
    )
