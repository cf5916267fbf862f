"""What the site starts with."""

from datetime import date, timedelta

# Plants whose first report is under review, and how many of its four lines are signed.
SIGNED_LINES = {"race": 1, "killed": 3, "outage": 3, "disk": 3, "seal": 3, "lost": 3, "first": 3}
TRIALS = [*SIGNED_LINES, "start", "late", "import", "lockout"]
PLANTS = {trial: f"E56001{number:02}" for number, trial in enumerate(TRIALS)}

# Twenty drafts, the latest day first: day, flare and minutes. Some days have both flares.
BACK_DATED = [
    (date(2026, 6, 30) - timedelta(n * 2 // 3), ("A001", "A002")[n % 2], 30 + n) for n in range(20)
]
