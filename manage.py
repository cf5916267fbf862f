#!/usr/bin/env python
from flarereport.console import main

if __name__ == "__main__":
    main()
