"""What follows from abundance: the other sex, eggs and harvest rates. Their intervals carry only its error."""

from engine.analyses.mark_recapture.classical import Estimate
from engine.core.messages import InputError, Message, problem
from engine.core.result import Label
from engine.core.result_builder import Findings
from engine.core.settings import Values


def relocation_rate(settings: Values) -> float:
    """The rate as given, or the mean over age classes."""
    rates, shares, direct = settings["relocation_by_age"], settings["age_shares"], settings["relocation_rate"]
    if rates == shares == "none":
        return 1.0 if direct == "none" else float(direct)
    if "none" in (rates, shares) or len(rates) != len(shares):
        text = "Give a rate (relocation_by_age) and a share (age_shares) for each age class, or clear both."
    elif abs(sum(shares) - 1) > 0.02:
        text = f"The age shares (age_shares) add up to {sum(shares):g}. Make them add up to 1."
    elif not (mean := sum(rate * share for rate, share in zip(rates, shares, strict=True)) / sum(shares)):
        text = "No age class is ever relocated. Enter a rate (relocation_by_age) above zero."
    else:
        return float(mean if direct == "none" else direct)
    raise InputError([problem(text, setting="age_shares")])


def add_sexes(findings: Findings, abundance: Estimate, settings: Values, suffix: str = "", remark: str = "") -> None:
    if (share := settings["male_share"]) != "none":
        findings.add(f"females{suffix}", Label(f"Females{remark}", short="Females"), abundance.times(1 / share - 1))
        findings.add(f"total{suffix}", Label(f"Both sexes{remark}", short="Both sexes"), abundance.times(1 / share))


def add_eggs_and_harvest(findings: Findings, abundance: Estimate, settings: Values) -> None:
    share = settings["male_share"]
    stocks = {"": abundance, "male_": abundance}
    if share != "none":
        stocks |= {"": abundance.times(1 / share), "female_": abundance.times(1 / share - 1)}
        eggs = stocks["female_"].times(settings["fecundity"])
        findings.add("eggs", Label("Eggs laid", short="Eggs"), eggs)
        if settings["egg_need"] != "none":
            findings.add(
                "egg_need_share",
                Label("Shorebirds' need, of eggs laid", is_share=True),
                eggs.into(settings["egg_need"]),
            )
    else:
        for name, words in (("egg_need", "The shorebirds' need is"), ("female_landings", "The female landings are")):
            if settings[name] != "none":
                text = f"{words} not used until the male share is given."
                findings.messages.append(Message("needs_male_share", text, setting="male_share"))
    for sex, stock in stocks.items():
        figures = () if settings[f"{sex}landings"] == "none" else settings[f"{sex}landings"]
        for number, landings in enumerate(figures, 1):
            name = f"{sex}harvest_rate" + (f"_{number}" if number > 1 else "")
            text = f"{sex.replace('_', ' ')}harvest rate, landings of {landings:,.0f}".capitalize()
            findings.add(name, Label(text, short="Harvest rate", is_share=True), stock.into(landings))
            if landings > stock.value:
                text = f"Landings of {landings:,.0f} exceed the estimated stock. Check that they are in animals."
                findings.messages.append(
                    Message("landings_exceed_stock", text, setting=f"{sex}landings", affects=(name,))
                )
