from events.imports.sites import PlantsImporter
from events.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Add or update plants and their flares from a table with one flare a row."
    importer = PlantsImporter
