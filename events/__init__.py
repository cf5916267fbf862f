import sys

from events.moved import OldPaths

sys.meta_path.insert(0, OldPaths())
