"""How a date reads when a template prints it with no filter. Django's en-gb formats read typed dates day first."""

DATE_FORMAT = "j F Y"
DATETIME_FORMAT = "j F Y, H:i"
TIME_FORMAT = "H:i"
