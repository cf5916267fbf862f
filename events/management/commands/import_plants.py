from events.imports.sites import PlantsImporter
from events.management.records import RecordsCommand


class Command(RecordsCommand):
    help = "Add or update plants and their flares from a table with one flare a row."
    importer = PlantsImporter
