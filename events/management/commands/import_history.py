from events.imports.history import HistoryImporter
from events.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Record events that were filed before this system was used, from a table."
    importer = HistoryImporter
