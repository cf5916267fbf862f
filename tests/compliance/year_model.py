"""What a plant owes, worked out hour by hour from the rules. It imports nothing of the product.

Where the rules leave room there are two answers: with `surely`, what must be shown; without it,
all that may be.
"""

from datetime import date

from tests.compliance.year_facts import DAY, Facts, moment, threshold

VOC_KG_PER_NM3 = 542.69 / 48000  # The worked example's gas


class Model(Facts):
    # Events

    def reports(self, day, surely):
        papers = [paper for paper in self.papers.values() if paper.day == day]
        if surely:  # A plant may report an exempt flare if it likes.
            papers = [paper for paper in papers if self.bound(paper.flares, day) == paper.flares]
        return [p for p in papers if not (p.is_log and self.is_quiet(day, p.flares))]

    def held(self, day):
        return {flare for p in self.papers.values() if p.day == day for flare in p.flares}

    def carried(self, day, surely):
        """Flares that were logged as burning on an earlier day, and never as stopped."""
        flares = set()
        for paper in self.papers.values():
            if paper.is_open and paper.day < day <= self.today:
                nights = [paper.day + DAY * n for n in range((day - paper.day).days)]
                is_old = ((day if paper.is_log else self.today) - paper.day).days > 7
                is_old |= paper.day.year < self.today.year - 1
                is_doubtful = is_old or any(
                    self.gas(night).get((meter, 23), 1000) < 1000
                    for night in nights
                    for meter, served in self.meters(night).items()
                    if served & paper.flares
                )
                if not (surely and is_doubtful):
                    flares |= {f for f in paper.flares if not self.is_quiet(day, {f})}
        return self.bound(flares, day) if surely else flares

    def is_dismissed(self, day, surely):
        """ "Not an event" answers the gas that its author saw."""
        if day not in self.dismissed or self.reports(day, surely):
            return False
        if not self.is_over(day, surely):
            return True
        seen, was_over = self.dismissed[day]
        new = sum(max(0, nm3 - seen.get(key, 0)) for key, nm3 in self.tested(day, surely).items())
        return was_over[not surely] and new <= (threshold(day) if surely else 0)

    def on_paper(self, day):
        return {flare for flare, days, _ in self.past.values() if day in days}

    def unreported(self, day, surely):
        if self.is_dismissed(day, surely):
            return set()
        reports, flares = self.reports(day, surely), self.carried(day, surely)
        typed = sum(max(0, (p.flow or 0) - self.flow(day, p.flares, surely)) for p in reports)
        if typed + sum(self.tested(day, surely).values()) > threshold(day):
            flares |= self.burned(day, surely)
        answered = self.on_paper(day)
        if surely and answered:
            linked = [*self.meters(day).values(), self.grouped, *(p.flares for p in reports)]
            for group in linked * 2:
                answered |= group if group & answered else set()
        return flares - answered - (self.held(day) if surely else set())

    def flares(self, day, surely):
        return self.unreported(day, surely).union(*(p.flares for p in self.reports(day, surely)))

    def days(self):
        known = {day for _, day in self.readings} | {p.day for p in self.papers.values()}
        starts = {paper.day for paper in self.papers.values() if paper.is_open}
        return sorted(known | {day + DAY * n for day in starts for n in range(1, 9)})

    def trigger(self, year, surely):
        """The day on which the year reached 30 event days or 2.5 t of VOCs."""
        days = {day for _, days, _ in self.past.values() for day in days}
        days |= {day for day in self.days() if day.year == year and self.flares(day, surely)}
        if surely:
            days = {
                d
                for d in days
                if self.on_paper(d) or self.reports(d, True) or self.is_over(d, True)
            }
        kg = 0
        for count, day in enumerate(sorted(day for day in days if day.year == year), 1):
            papers = self.reports(day, surely)
            kg += sum((p.flow or 0) * VOC_KG_PER_NM3 for p in papers if p.is_analysed)
            held = {flare for paper in self.reports(day, not surely) for flare in paper.flares}
            kg += sum(v for f, d, v in self.past.values() if day in d and f not in held)
            if count >= 30 or kg >= 2500:
                return day
        return None

    def triggers(self, surely):
        """An older year's plan is known only if `remind` ran while that year was watched."""
        years = range(self.today.year - 1 if surely else 2025, self.today.year + 1)
        return [day for year in years if (day := self.trigger(year, surely))]

    # Duties

    def is_unplanned(self, day, surely):
        starts = [start for first, (start, last) in self.plans.items() if first <= day <= last]
        reports = self.reports(day, surely)
        if not starts or any(paper.is_emergency for paper in reports):
            return True
        minutes = [start for paper in reports for start, _ in paper.periods]
        if self.carried(day, surely):
            minutes.append(0)
        if self.is_over(day, surely):
            first = min((hour * 60 for _, hour in self.above_idle(day)), default=0)
            minutes.append(self.crossing(day, surely) if surely else first)
        return any(moment(day, minute) < min(starts) for minute in minutes)

    def owed(self, surely):
        """The open duties, as (day, kind)."""
        years = (self.today.year - 1, self.today.year)
        triggers = self.triggers(surely)
        owed = {(day, "file-plan") for day in triggers}
        owed |= {
            (first, "planned-hotline")
            for first, (_, last) in self.plans.items()
            if last.year >= years[0]
        }
        for start, end in self.breakdowns():
            verdicts = self.verdicts(start, end)
            owed |= {(start.date(), kind) for kind in verdicts if verdicts[kind] is None}
        for day in self.days():
            reports, flares = self.reports(day, surely), self.flares(day, surely)
            is_unfiled = any(not paper.is_filed for paper in reports)
            if not flares or (surely and day.year < years[0] and not is_unfiled):
                continue
            if is_unfiled or self.unreported(day, surely) - {f for p in reports for f in p.flares}:
                owed.add((day, "file"))
            if surely and self.on_paper(day) and not reports:
                continue
            owed |= {(day, "notify"), (day, "publish")}
            if self.is_unplanned(day, surely):
                owed.add((day, "hotline"))
            if not any(trigger <= day for trigger in triggers):
                flares = {flare for flare in flares if not self.setting(flare, "monitor", day)}
            flares -= {flare for paper in reports if paper.is_sampled for flare in paper.flares}
            if flares - self.records.get((day, "sample"), {}).get(not surely, set()):
                owed.add((day, "sample"))
        return {each for each in owed if each not in self.records or each[1] == "sample"}

    def recurring(self, flares):
        """The quarters to file, and the flares whose gas is tested every six days."""
        if not (since := self.routines_since):
            return set()
        quarters = {
            year * 10 + n
            for year in range(since.year - 1, self.today.year + 1)
            for n in (1, 2, 3, 4)
            if (first := date(year + n // 4, n % 4 * 3 + 1, 1)) <= self.today
            and since < first.replace(month=first.month + 1)
        }
        tested = self.bound(set(flares) - self.retired, self.today)
        return {("quarterly-return", quarter) for quarter in quarters - self.returns} | {
            ("gas-test", flare)
            for flare in tested
            if not self.setting(flare, "monitor", self.today)
        }

    def due(self, day, kind, surely, triggers):
        """Of the duties whose deadline the rules leave in no doubt."""
        if kind == "notify":
            starts = [start for paper in self.reports(day, surely) for start, _ in paper.periods]
            start = 0 if self.carried(day, surely) else min(starts, default=0)
            return moment(day, (self.crossing(day, surely) or start) + 60)
        is_shortened = any(trigger <= day for trigger in triggers)
        return moment(day + DAY * (3 if kind == "publish" or is_shortened else 15), 1439)
