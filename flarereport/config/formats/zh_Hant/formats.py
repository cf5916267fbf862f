"""Where Django prints a date by itself, as the admin site's lists do."""

DATE_FORMAT = "Y/n/j"
DATETIME_FORMAT = "Y/n/j H:i"
