"""Which channel each series is, and in what unit."""

import re
from dataclasses import replace

from events.imports.ids import parse_ids
from events.imports.mapping import field_name
from events.imports.readings import cems, units
from events.imports.readings import headings as names
from events.imports.readings.headings import FLOW, Certainty, Guess
from events.imports.readings.meanings import (
    Meaning,
    is_total,
    refuse_total_with_parts,
    refuse_two_units,
    two_units,
    with_pipes,
    with_sensors,
)
from events.imports.readings.series import Key, Series
from events.imports.readings.showing import show_tag
from events.imports.readings.sources import Mapping, Profile
from events.models.meters import OF_THE_FLARE, Quantity, is_species
from events.models.sources import AMOUNTS, COUNTER
from events.monitoring.store import Target
from events.rules.messages import Message
from events.rules.parsing import excerpt
from events.tables.problems import located, locating
from events.tables.table import REMARK
from plants.models import Flare

# What a title can say that changes every figure, and that no unit here accounts for.
_MULTIPLIED = re.compile(
    r"(?i)(?:(?<![a-z])x|[×*]|乘以?) ?1,?00+(?! ?[a-z\d])|單位 ?: ?[千仟萬](?![立標公噸]| ?Nm3)"
    r"|thousand|million|百萬|[千仟]萬|以[千仟萬]"
)
_OTHER_BASIS = re.compile(r"(?i)wt ?%|% ?w(?:t|/w)?\b|ppmw|重量|質量百分|乾基|dry basis")
_LABELLED_UNIT = re.compile(r"(?i)(?<![一-鿿])(?:單位|units?) ?[:=] ?(\S+)")


class Tags:
    """For one table, or one CEMS file."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.questions = profile, profile.questions

    def meanings(self, every: list[Series]) -> dict[Series, Meaning]:
        """Without the series that are left out, or that there is a question about."""
        guesses = {series: self._guess(series) for series in every}
        self._flows = [
            (series, guess)
            for series, guess in guesses.items()
            if guess.certainty is Certainty.SURE and guess.quantity == FLOW
        ]
        self._has_parts = any(
            series.key.tag in cems.CLASSES or (guess.quantity and is_species(guess.quantity))
            for series, guess in guesses.items()
        )
        found = {
            series: meaning
            for series, guess in guesses.items()
            if (meaning := self._meaning(series, guess))
        }
        refuse_total_with_parts(found)
        refuse_two_units(found)
        return with_pipes(self.questions, with_sensors(found))

    def _guess(self, series: Series) -> Guess:
        tag = series.key.tag
        if series.context.is_cems:
            return cems.guess(tag)
        guess = self.profile.words.guess(tag)
        is_flow_word = names.FLOW_WORD.fullmatch(guess.rest)
        if series.context.has_items and self.questions.answer("item") == excerpt(tag):
            guess = guess._replace(certainty=Certainty.SURE, quantity=FLOW)
        elif series.heading and guess.quantity == FLOW and not is_flow_word:
            # An instrument's tag is not known to be a flare's own flow.
            guess = guess if guess.flares else guess._replace(certainty=Certainty.SUGGESTIVE)
        above = self.profile.words.guess(series.heading)
        return guess._replace(flares=guess.flares or above.flares, unit=guess.unit or above.unit)

    def _meaning(self, series: Series, guess: Guess) -> Meaning | None:
        key = series.key
        flare, of_flare = None, None
        if key.flare is not None:
            of_flare = next(iter(self.profile.mappings(key.flare)), None)
            if of_flare:
                self.show(
                    replace(series, key=Key(tag=key.flare)),
                    Guess(Certainty.UNKNOWN, (), FLOW),
                    of_flare,
                )
            if of_flare and not of_flare.quantity:
                self._leave_out(key.flare)
                return None
            if not (flare := (of_flare and of_flare.flare) or self._named(series, key.flare)):
                return None
        mappings = self.profile.mappings(key.tag)
        fitting = [each for each in mappings if each.flare == flare or not (each.flare and flare)]
        said = max(fitting, key=lambda each: bool(each.flare), default=None)
        if not said and of_flare and of_flare.quantity != FLOW and guess.quantity == FLOW:
            said = of_flare
        if said:
            self.show(series, guess, said)
            if not said.quantity:
                self._leave_out(key.tag)
                return None
        elif not self._is_clear(series, guess):
            self._offer(series, guess, Mapping(None, ""))
            return None
        quantity = said.quantity if said else guess.quantity
        if quantity in (COUNTER, AMOUNTS):
            quantity = FLOW
        flare = flare or (said and said.flare) or self._implied_flare(series, guess)
        is_plant_total = series.context.is_daily and quantity == FLOW and not guess.flares
        if not flare and not (is_plant_total and names.FLOW_WORD.fullmatch(guess.rest)):
            if not guess.flares:
                cause = Message("The file doesn't say which flare “%(tag)s” is for.", tag=key.tag)
                self.ask(series, guess, cause, "FLARE[:QUANTITY]", "flare")
                if self.questions.interview.is_on_page:
                    self._unit(series, guess, quantity, said)  # Saves a round
            return None
        proposed = guess._replace(flares=(flare.code,)) if flare else guess
        if not (unit := self._unit(series, proposed, quantity, said)):
            self._offer(series, guess, Mapping(None, ""))
            return None
        self._offer(series, guess._replace(unit=unit), Mapping(flare, quantity))
        is_own = quantity == FLOW and said and not series.context.is_cems and key.flare is None
        return Meaning(
            Target(flare, quantity, guess.rest if series.context.is_cems else ""),
            unit,
            said.quantity if said else "",
            unit not in (key.unit, guess.unit),
            key.location or (units.split_unit(key.tag)[0] if is_own else ""),
        )

    def _is_clear(self, series: Series, guess: Guess) -> bool:
        """Whether it can be read with nothing said. If not, it is left out or asked about."""
        tag, certainty = series.key.tag, guess.certainty
        rivals = [
            other
            for other, its in self._flows
            if (other.key.flare, its.flares) == (series.key.flare, guess.flares)
            and other.key.tag != tag
        ]
        is_running = guess.quantity == FLOW and names.RUNNING.search(tag)
        plain = [other for other in rivals if not names.RUNNING.search(other.key.tag)]
        if series.context.is_daily:
            is_spare = guess.quantity == FLOW and not is_running and len(plain) < len(rivals)
        else:
            is_spare = bool(is_running and plain)
        if is_spare or certainty is Certainty.SOMETHING_ELSE or (is_total(tag) and self._has_parts):
            self._leave_out(tag)
            return False
        if certainty is Certainty.LIKELY and not rivals:
            self.questions.note(Message("“%(tag)s” was read as its flare's gas flow.", tag=tag))
            return True
        if certainty is not Certainty.SURE:
            cause = Message("Say what “%(tag)s” is, or leave it out.", tag=tag)
            if series.context.is_cems and tag in cems.CLASSES:
                cause = Message(
                    "Say which species stands for %(tag)s, the class %(name)s, or leave it out. "
                    "A class may leave out methane, and may include species that have own codes.",
                    tag=tag,
                    name=cems.CLASSES[tag],
                )
            self.ask(series, guess, cause, "QUANTITY" if series.key.flare else "FLARE[:QUANTITY]")
        return certainty is Certainty.SURE

    def _leave_out(self, tag: str) -> None:
        self.questions.note(Message("“%(tag)s” was not used.", tag=excerpt(tag)))

    def _named(self, series: Series, text: str, tag: str = "") -> Flare | None:
        """One flare, or the first of those on a shared meter."""
        with locating(series.named_at):
            codes = parse_ids(text)
        known = self.profile.flares
        if unknown := [code for code in codes if code not in known]:
            subject = replace(series, key=Key(tag=tag or text))
            self.ask(
                subject,
                Guess(Certainty.UNKNOWN, (), FLOW),
                self.profile.no_such_flare(unknown[0]),
                "FLARE",
                "flare",
            )
            return None
        if len({known[code].meter_group_id or code for code in codes}) > 1:
            cause = Message(
                "The flares “%(value)s” are not on one shared meter.", value=excerpt(text)
            )
            raise located(series.named_at, cause)
        return known[codes[0]]

    def _implied_flare(self, series: Series, guess: Guess) -> Flare | None:
        if guess.flares:
            return self._named(series, ",".join(guess.flares), series.key.tag)
        if any(its.flares for _, its in self._flows) and len(self.profile.flares) > 1:
            return None
        known = self.profile.flares
        titles = " ".join(text for text in series.context.prose if not REMARK.match(text))
        if len(titled := self.profile.words.flares_in(titles)) == 1 and titled[0] in known:
            note = Message("The readings are %(flare)s's, as the title says.", flare=titled[0])
            self.questions.note(note)
            return known[titled[0]]
        is_alone = len({flare.meter_group_id or code for code, flare in known.items()}) == 1
        is_plant_total = series.context.is_daily and guess.quantity == FLOW
        return known[min(known)] if is_alone and not is_plant_total else None

    def _unit(self, series: Series, guess: Guess, quantity: str, said: Mapping | None) -> str:
        tag, prose = series.key.tag, " ; ".join(series.context.prose)
        own = [text for text in (series.key.unit, guess.unit) if text]
        if len(set(map(units.find_unit, own))) > 1:
            raise two_units(series, own[0], own[1])
        titled = {units.find_unit(u): u for u in units.units_in(prose) if units.fits(u, quantity)}
        flag = self.questions.answer("unit")
        doubt = _doubt(series, quantity)
        labelled = _LABELLED_UNIT.search(prose)
        if said and said.unit and (doubt or not own or not units.fits(own[0], quantity)):
            text = said.unit
        elif doubt:
            text = doubt[0]
        elif own or len(titled) == 1:
            text = [*own, *titled.values()][0]
            if units.fits(flag, quantity) and units.find_unit(flag) != units.find_unit(text):
                self.questions.note(Message("The file states its own unit, and that one was used."))
        elif flag and (units.fits(flag, quantity) or not units.find_unit(flag)):
            text = flag
        elif titled or (labelled and not units.find_unit(labelled[1])):
            text = ", ".join(titled.values()) or (labelled[1] if labelled else "")
        elif quantity == Quantity.MOLAR_MASS:
            text = "kg/kmol"
        elif text := "Nm³" if series.context.is_daily and quantity == FLOW else "":
            note = Message("The file states no unit, so it was read as %(unit)s.", unit=text)
            self.questions.note(note)
        if units.fits(text, quantity):
            return text
        if quantity in OF_THE_FLARE and not said:
            self._leave_out(tag)
        elif text:
            cause = Message("“%(tag)s” can't be taken in “%(unit)s”.", tag=tag, unit=excerpt(text))
            self.ask(series, guess, cause, "FLARE:QUANTITY:UNIT", "unit")
        else:
            self.show(series, guess, said)
            cause = Message("The file states no unit for “%(tag)s”. Say which it is.", tag=tag)
            flags = (
                "--unit nm3/h|nm3|kg/h|kg"
                if quantity == FLOW
                else f"--map '{tag}=FLARE:{quantity}:UNIT'"
            )
            self.questions.ask(field_name("unit", tag), cause, flags)
        return ""

    def ask(
        self, series: Series, guess: Guess, cause: Message, meaning: str, part: str = "quantity"
    ) -> None:
        tag = series.key.tag
        self.show(series, guess, None)
        flags = f"--map '{tag}={meaning}' | --map '{tag}=-'"
        if series.context.has_items and not self._flows:
            flags = f"--item NAME | {flags}"
        question = Message("%(place)s: %(cause)s", place=series.named_at, cause=cause)
        self.questions.ask(field_name(part, tag), question, flags)

    def _offer(self, series: Series, guess: Guess, taken: Mapping) -> None:
        """Show how a tag was taken that needed no question, so that it can be changed."""
        interview = self.questions.interview
        if interview.is_on_page and not interview.is_crowded:
            self.show(series, guess, taken)

    def show(self, series: Series, guess: Guess, said: Mapping | None) -> None:
        """The fields in which a page offers this tag's flare, quantity and unit."""
        key, known = series.key, self.profile.flares
        if (
            self.questions.prefix + field_name("quantity", key.tag)
            in self.questions.interview.asked
        ):
            return
        if key.flare is not None and any(each.flare for each in self.profile.mappings(key.tag)):
            return  # Said of one flare among several, which one row of fields would overrule
        if not said:
            named = [known[code] for code in guess.flares if code in known] or [*known.values()]
            said = Mapping(named[0] if len(named) == 1 else None, guess.quantity or "?")
        unit = key.unit or guess.unit
        quantity = FLOW if said.quantity in (COUNTER, AMOUNTS) else said.quantity
        is_stated = key.unit or self._guess(series).unit
        label = cems.CLASSES.get(key.tag, "") if series.context.is_cems else ""
        show_tag(
            self.profile,
            key.tag,
            said,
            unit,
            label=f"{key.tag} {label}".strip(),
            has_flare=key.flare is None,
            is_unit_fixed=bool(is_stated)
            and units.fits(unit, quantity)
            and not _doubt(series, quantity),
        )


def _doubt(series: Series, quantity: str) -> re.Match[str] | None:
    pattern = _OTHER_BASIS if units.fits("%", quantity) else _MULTIPLIED
    return pattern.search(" ; ".join(series.context.prose))
